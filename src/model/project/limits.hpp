#pragma once

#include <cstdint>

// Past these, input is refused before memory is spent on it. docs/formats.md lists them.
namespace gantry::limits {

inline constexpr int kActivities = 100'000;
inline constexpr int kResources = 1'000;
inline constexpr int kModes = 100;
inline constexpr std::int64_t kDemandCells = 50'000'000;  ///< Modes of all activities × resources.
inline constexpr int kAmount = 2'000'000'000;
inline constexpr int kHorizon = 1'000'000'000;  ///< The sum of the activities' longest durations.
inline constexpr double kMoney = 1e15;
inline constexpr int kLinks = 5'000'000;
inline constexpr int kWbsDepth = 200;
inline constexpr int kCalendars = 1'000;
inline constexpr int kExceptionDays = 50'000;  ///< Of one calendar.
inline constexpr int kShifts = 24;             ///< In one day.
inline constexpr int kCapacityChanges = 10'000;
inline constexpr int kFirstYear = 1900, kLastYear = 2199;
inline constexpr std::int64_t kCalendarSpans = 20'000'000;  ///< Stretches of working time, over all calendars in use.
inline constexpr std::size_t kRisks = 10'000;               ///< And as many drivers.
inline constexpr std::size_t kResponses = 500;
inline constexpr int kResponsesToAClass = 6;  ///< Each set of them is tabulated as a weather class of its own.
inline constexpr double kRiskDays = 10'000;
inline constexpr int kScenarios = 10'000'000;
inline constexpr std::int64_t kSchedules = 10'000'000'000'000;
inline constexpr int kThreads = 4'096;
/// For algorithms whose model has a number for every pair of activities.
inline constexpr int kSquareModelActivities = 5'000;

}  // namespace gantry::limits

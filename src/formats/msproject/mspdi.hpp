#pragma once

#include <array>

#include "gantry/project.hpp"

// The numbers of MS Project's XML format (MSPDI) that both its reader and its writer need.
namespace gantry::mspdi {

inline constexpr std::array kLinkTypes{LinkType::finish_to_finish, LinkType::finish_to_start, LinkType::start_to_finish,
                                       LinkType::start_to_start};

enum ConstraintType : int {
  kAsSoonAsPossible,
  kAsLateAsPossible,
  kMustStartOn,
  kMustFinishOn,
  kStartNoEarlierThan,
  kStartNoLaterThan,
  kFinishNoEarlierThan,
  kFinishNoLaterThan,
};

/// How a duration or lag is shown. Each has its elapsed form one higher, and its estimated form 32 higher.
enum DurationFormat : int { kMinutes = 3, kHours = 5, kDays = 7, kMonths = 11, kPercent = 19 };

inline bool is_percent(int format) { return format % 32 == kPercent || format % 32 == kPercent + 1; }
inline bool is_elapsed(int format) {
  format %= 32;
  return format % 2 == 0 && ((format > kMinutes && format <= kMonths + 1) || format == kPercent + 1);
}

inline constexpr int kLagUnitsPerMinute = 10;
inline constexpr double kCostUnits = 100;
inline constexpr int kWorkResource = 1;
/// The field Text1, in which Primavera keeps an Activity ID.
inline constexpr const char* kText1 = "188743731";
inline constexpr const char* kText2 = "188743734";
/// An assignment to it carries the progress and the splits of a task that has no resource.
inline constexpr int kNoResource = -65535;

}  // namespace gantry::mspdi

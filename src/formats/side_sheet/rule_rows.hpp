#pragma once

#include <array>
#include <optional>
#include <vector>

#include "formats/rules.hpp"
#include "text/text.hpp"

namespace gantry {

/// The first five are in the order of `SelectorKind`. A sheet that Gantry writes has those up to `kNotes`.
enum SideColumn : std::size_t {
  kId,
  kName,
  kWbs,
  kCode,
  kCalendar,
  kDuration,
  kWeather,
  kUnbroken,
  kLimits,
  kMin,
  kMax,
  kDistribution,
  kRisk,
  kDriver,
  kChance,
  kLikely,
  kResource,
  kCapacity,
  kUses,
  kCorrelation,
  kNotes,
  kGroup,
  kRemaining,
  kRiskType,
  kStatus,
  kCost,
  kCostMin,
  kCostMax,
  kResponse,
  kResponseCost,
  kPercent,
  kDaysSaved,
  kNewCalendar,
  kExcludes,
  kRequires,
  kChanceAfter,
  kMinAfter,
  kLikelyAfter,
  kMaxAfter,
  kCostAfter,
  kCostMinAfter,
  kCostMaxAfter,
  kSideColumns
};

const char* heading_of(SideColumn column);

/// One row of a side sheet or a register. Its functions throw an `InputError` with the cause alone.
struct RuleRow {
  std::array<std::string, kSideColumns> cells;
  std::string place;  ///< The file and the line.

  const std::string& operator[](SideColumn column) const { return cells[column]; }
  [[nodiscard]] bool has_any(std::initializer_list<SideColumn> columns) const;

  /// Without its percent sign, if it has one.
  [[nodiscard]] double number(SideColumn column) const;
  /// From 0 to 1, however it is written: 0.25, 25% or 25.
  [[nodiscard]] double share(SideColumn column) const;
  /// With or without a currency and groups of digits.
  [[nodiscard]] double money(SideColumn column) const;
  [[nodiscard]] std::vector<Selector> selectors() const;

  [[noreturn]] void fail(SideColumn column, const std::string& cause) const;

  char delimiter = ',';
};

bool has_rule_header(const Text& text);

/// A register's unknown columns are left out, and named in a note. Throws `InputError`.
std::vector<RuleRow> read_rule_rows(const Text& text, bool is_register, std::vector<std::string>& notes);

}  // namespace gantry

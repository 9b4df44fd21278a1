#pragma once

#include <array>
#include <optional>

#include "gantry/result.hpp"
#include "model/project/network.hpp"

namespace gantry {

struct HealthRule {
  const char* key;
  const char* title;
  std::optional<double> most_share{};  ///< That passes. Without it, what the check counts is only noted.
};

/// The assessment's thresholds. Its logic check stands as two, and the last is Gantry's own.
inline constexpr std::array kHealthRules{
    HealthRule{"no_predecessor", "No predecessor", 0.05},
    HealthRule{"no_successor", "No successor", 0.05},
    HealthRule{"leads", "Links with a lead", 0},
    HealthRule{"lags", "Links with a lag", 0.05},
    HealthRule{"link_types", "Links other than finish-to-start", 0.1},
    HealthRule{"hard_constraints", "Hard constraints", 0.05},
    HealthRule{"high_float", "Float over 44 working days", 0.05},
    HealthRule{"negative_float", "Negative float", 0},
    HealthRule{"long_durations", "Longer than 44 working days", 0.05},
    HealthRule{"invalid_dates", "Dates on the wrong side of the data date", 0},
    HealthRule{"no_resources", "No resource and no cost"},
    HealthRule{"critical_path_test", "Critical, but a delay does not reach the finish", 0},
    HealthRule{"unlinked_work", "No chain of links to the finish"},
};

/// The assessment's checks that need a baseline.
inline constexpr std::array kChecksNotMade{"missed tasks", "critical path length index", "baseline execution index"};

/// Above this share of unlinked work, the odds are unsafe.
inline constexpr double kMostUnlinkedWork = 0.25;

/// The key itself for a check that this release does not know.
std::string health_title(const std::string& key);
/// A check that has no threshold is only noted.
std::string health_verdict(const HealthCheck& check);

/// The date is as for `make_timeline`. Resources play no part.
Health assess_health(const Project& project, const std::string& start_date = {});

}  // namespace gantry

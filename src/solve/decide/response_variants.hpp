#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/simulator.hpp"
#include "model/project/responses.hpp"
#include "solve/decide/response_rules.hpp"

namespace gantry {

/// Simulates one plan with any sets of responses. A set is a few patches to the terms, and needs no new tables.
class ResponseVariants {
 public:
  /// The project is as it is planned. It and the request must outlive this.
  ResponseVariants(const Project& project, const Request& request, Backend backend, const Plan& plan);

  /// As `Simulator::compare`.
  const kernels::Outcome& simulate(std::span<const ResponseSet> sets, const kernels::Trial& how,
                                   std::uint32_t first_scenario);

  /// What the risks are expected to cost, with a set bought.
  double risk_costs(const ResponseSet& set);

  [[nodiscard]] const Simulator& simulator() const { return *simulator_; }
  /// The time spent in the evaluator so far.
  [[nodiscard]] double evaluator_seconds() const { return evaluator_seconds_; }

 private:
  struct Change {
    std::vector<kernels::Patch> patches;
    double risk_cost = 0;  ///< The change in the expected cost of a risk.
  };

  /// A part of the project that some responses change, and no other part's patches touch.
  struct Target {
    enum Kind : std::uint8_t { kWork, kRisk, kCapacity, kWeather } kind;
    std::vector<std::string> ids;
    std::vector<int> responses;
    std::map<std::vector<int>, Change> changes{};  ///< By those of its responses that are bought, once they are known.
  };

  void find_targets();
  void add_own_calendars(ProjectData& data) const;
  void add_spare_classes(ProjectData& data, Uncertainty& uncertainty);
  void add_spare_ranges(Uncertainty& uncertainty);

  const Change& change_of(Target& target, const ResponseSet& set);
  void patch_work(const Target& target, const CombinedResponses& combined, Change& change) const;
  void patch_risk(const std::string& id, const CombinedResponses& combined, Change& change) const;
  void patch_capacity(const std::string& id, const CombinedResponses& combined, Change& change) const;
  void patch_weather(const std::string& name, const std::vector<int>& taken, Change& change) const;

  const Project& project_;
  const ProjectData& data_;
  std::vector<Target> targets_;
  std::map<std::pair<std::string, int>, std::size_t> spare_ranges_;  ///< By a risk and the response that gives it.
  std::optional<Simulator> simulator_;
  std::vector<int> number_;  ///< [input activity]
  std::vector<int> taken_;
  double evaluator_seconds_ = 0;
};

}  // namespace gantry

#pragma once

#include <algorithm>

#include "kernels/evaluator.hpp"

namespace gantry::kernels {

/// How a survey is cut into blocks, which every back end does alike.
struct SurveyPlan {
  SurveyPlan(const ProjectView& project, const Survey& survey)
      : layout(TileLayout::of(project, project.timed() && (survey.trial.npv || project.has_contention()), true,
                              survey.view.branch_count())),
        detailed(survey.trial.npv ? survey.trial.scenarios : std::min(survey.detailed, survey.trial.scenarios)),
        rows(layout.taken),
        bins(Tally::bins_for(rows)),
        bit_words(TileLayout::bit_words(project) + 1),
        survey_(survey) {}

  /// The scenarios in a detailed block, given how many tiles fit in memory.
  [[nodiscard]] int block_for(std::size_t tiles) const {
    const std::size_t most = std::min<std::size_t>(tiles, survey_.most_at_once / kTile);
    return std::min(std::max(kPilotScenarios, static_cast<int>(most) * kTile), ceil_div(detailed, kTile) * kTile);
  }

  /// Calls `run(first, count, is_detailed)` for each block, and returns the scenarios that were done.
  template <class Run>
  int for_each_block(int block, const Run& run) const {
    int done = 0;
    while (done < survey_.trial.scenarios && (done == 0 || !survey_.go_on || survey_.go_on(done))) {
      const bool is_detailed = done < detailed;
      const int count = is_detailed ? std::min(block, detailed - done)
                                    : std::min(survey_.most_at_once, survey_.trial.scenarios - done);
      run(done, count, is_detailed);
      done += count;
    }
    return done;
  }

  /// The part of the survey that one block simulates.
  [[nodiscard]] std::pair<Trial, Policy> part(int first, int count) const {
    std::pair part{survey_.trial, survey_.policy};
    part.first.scenarios = count;
    part.second.first_scenario += first;
    return part;
  }

  /// Takes the count of overrides off the end of the counted bits.
  void split_bits(int activities, Findings& findings) const {
    findings.overridden = findings.critical[(bit_words - 1) * 32];
    findings.critical.resize(activities);
  }

  TileLayout layout;
  int detailed;
  int rows, bins, bit_words;

 private:
  const Survey& survey_;
};

/// The tile that a trial needs outside a survey: none, unless a timed project's money is asked for.
inline TileLayout layout_for(const ProjectView& project, const Trial& trial) {
  return project.timed() && trial.npv ? TileLayout::of(project, true, false) : TileLayout{};
}

}  // namespace gantry::kernels

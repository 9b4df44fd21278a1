#pragma once

#include "analysis/simulator.hpp"

namespace gantry {

/// What a survey finds of each activity, milestone and branch of the WBS.
class ActivityOdds {
 public:
  /// The simulator has the plan loaded, and must outlive it. It runs the plan once with nothing uncertain.
  ActivityOdds(Simulator& simulator, const Plan& plan, const Request& request);

  [[nodiscard]] kernels::SurveyView view() const;

  /// The finish with nothing uncertain.
  [[nodiscard]] double planned_finish() const { return planned_finish_; }

  /// Gives the plan its rows, and the risk its milestones and branches. The risk must have its percentiles.
  void add_to(const kernels::Findings& findings, Plan& plan, Risk& risk) const;

 private:
  void list_ahead();
  void list_branches();
  void run_as_planned(Simulator& simulator, const Plan& plan, const Request& request);
  void set_marks(const Plan& plan);
  [[nodiscard]] double percentile(const kernels::Findings& findings, const Risk& risk, int row, int percent) const;
  [[nodiscard]] TimeRange range_of(const kernels::Findings& findings, const Risk& risk, int row) const;
  [[nodiscard]] MilestoneOdds odds_of(const kernels::Findings& findings, const Risk& risk, const Plan& plan,
                                      const Activity& activity, int row) const;
  void add_dates(Plan& plan) const;

  const Simulator& simulator_;
  const ProjectTables& tables_;
  int events_;
  std::vector<int> ahead_, first_member_{0}, members_, marks_;
  std::vector<int> branch_nodes_;
  std::vector<double> planned_;  ///< [row] In days.
  double planned_finish_ = 0;
};

/// The date on which a time of a plan falls, as the finish of this activity; empty for a plan without dates.
std::string finish_date(const Plan& plan, double days, const Activity& activity = {});

/// Whatever ends within these days meets a planned time: a dated plan has until the end of that day.
double days_to_meet(const Plan& plan, double planned);

}  // namespace gantry

#pragma once

#include "gantry/result.hpp"
#include "request/request.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry {

/// The project without what the options say to leave out.
Project as_planned(const Project& project, const Request& request);

/// Whether a plan must be a policy, because something about the durations is not known in advance.
bool is_uncertain(const Project& project, const Request& request);

/// Tables for the fastest kernels that can simulate the project's policies.
ProjectTables make_policy_tables(const Project& project, const Reduction& kept, const Uncertainty& uncertainty,
                                 const std::string& start_date, const PlanRules& rules = {});

/// The modes of a valid plan, in the tables' numbers. Without rows, each activity has its first.
Choices choices_of(const Project& project, const ProjectTables& tables, const Plan& plan);

/// What a valid plan adds to the network. An `order` policy keeps its own waits anyway, and so has none.
PlanRules rules_of(const Project& project, const Plan& plan, const Request& request);

}  // namespace gantry

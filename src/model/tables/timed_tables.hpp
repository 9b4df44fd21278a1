#pragma once

#include "model/tables/tables.hpp"

namespace gantry {

/// `make_tables` for a timed project. Throws `InputError` when it lasts too long for its finest time.
/// They serve a plain project too, where its policies have waits or its durations need the general rules.
ProjectTables make_timed_tables(const Project& project, const Reduction& kept, Purpose purpose,
                                const std::string& start_date, const PlanRules& rules = {});

}  // namespace gantry

#pragma once

#include "analysis/assessor.hpp"

namespace gantry {

/// Whether the options, or the project's own risks, ask for an analysis.
bool wants_analysis(const Project& project, const Request& request);

/// Simulates an assessed policy again with one thing changed at a time, and then with the causes taken away in turn.
/// The work is bounded by a count of steps, so that it repeats exactly, and ends sooner at a deadline or an interrupt.
/// The likeliest causes go first. `assessed` is a simulator of the project, whose tables it uses if they suit.
Analysis analyse(const Simulator& assessed, const Result& result, const Request& request, Deadline deadline = {});

}  // namespace gantry

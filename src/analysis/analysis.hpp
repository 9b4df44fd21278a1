#pragma once

#include "analysis/assessor.hpp"

namespace gantry {

/// Whether the options, or the project's own risks, ask for an analysis.
bool wants_analysis(const Project& project, const Request& request);

/// Simulates an assessed policy again with one thing changed at a time. The work is bounded by a count of steps, so
/// that it repeats exactly, and ends sooner at a deadline or an interrupt. The likeliest causes go first.
Analysis analyse(const Project& project, const Result& result, const Request& request, Backend backend,
                 Deadline deadline = {});

}  // namespace gantry

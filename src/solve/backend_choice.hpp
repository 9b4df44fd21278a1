#pragma once

#include "gantry/errors.hpp"
#include "gantry/project.hpp"
#include "gantry/result.hpp"
#include "request/request.hpp"
#include "request/vector_check.hpp"
#include "solve/backends.hpp"

namespace gantry {

/// How `--backend auto` is settled.
enum class DeviceRule : std::uint8_t {
  by_timing,
  on_device,  ///< For a batch's jobs that run beside those on the cores: the GPU, however fast it is.
};

/// `solve`, for a job of a batch.
Result solve_on(DeviceRule device_rule, const Project& project, const Options& options);

/// The search of `solve` alone, for a project with something uncertain. Its policy has no times and no odds.
Result search_for_policy(const Project& project, const Options& options);

/// Runs `work(backend)`, which gives a result, on the back end that `choose()` names. Under `auto`, a failure of the
/// device runs it again on the CPU; work depends on no back end, so the result is the same.
template <class Choose, class Work>
auto with_fallback(const Request& request, std::vector<std::string>& notes, const Choose& choose, const Work& work) {
  if (request.hardware.backend != Backend::reference && !vector_check().note.empty())
    notes.push_back(vector_check().note);
  try {
    return work(choose());
  } catch (const BackendError& error) {
    if (!request.falls_back()) throw;
    notes.push_back(fallback_note(error.what()));
  }
  return work(Backend::cpu);
}

}  // namespace gantry

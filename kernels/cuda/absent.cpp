// Stands in for the CUDA back end in a build without nvcc.

#include "gantry/errors.hpp"
#include "kernels/evaluator.hpp"

namespace gantry::kernels {

CudaDevices cuda_devices() { return {{}, "this program was built without CUDA"}; }

std::unique_ptr<Evaluator> make_cuda_evaluator(const ProjectView& /*project*/, const WeatherView& /*weather*/,
                                               int /*device*/) {
  throw BackendError(cuda_devices().absence);
}

}  // namespace gantry::kernels

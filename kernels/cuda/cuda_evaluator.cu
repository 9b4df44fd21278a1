#include "kernels/cuda/device_batch.cuh"
#include "kernels/cuda/device_survey.cuh"

namespace gantry::kernels {
namespace gpu {
namespace {

constexpr int kOldestArchitecture = 75;

class CudaEvaluator final : public Evaluator {
 public:
  CudaEvaluator(const ProjectView& project, const WeatherView& weather, int device)
      : context_(ContextCache::instance().take(device)), device_(project, weather) {
    use_context([&] {
      context_->measure_memory();
      device_.upload(*context_);
    });
  }

  ~CudaEvaluator() override {
    if (sound_) ContextCache::instance().put_back(std::move(context_));
  }

  void reserve(int slots) override {
    use_context([&] {
      const int stride = PoolView::stride_for(device_.project.result_cells());
      const std::size_t cells = static_cast<std::size_t>(slots) * stride;
      const std::size_t bytes = cells * (2 * sizeof(int) + sizeof(std::uint8_t));
      int* const memory = reinterpret_cast<int*>(context_->pool.at_least(bytes));
      device_.pool = {memory, reinterpret_cast<std::uint8_t*>(memory + 2 * cells), memory + cells, stride};
      check(cudaMemsetAsync(memory, 0, bytes, context_->stream()), "clearing memory");
    });
  }

  void run(const Batch& batch) override {
    use_context([&] {
      DeviceBatch(*context_, device_, batch).run();
      kernel_seconds_ += context_->clock_seconds();
    });
  }

  Findings survey(const Survey& survey) override {
    Findings findings;
    use_context([&] { findings = DeviceSurvey(*context_, device_, survey).run(); });
    return findings;
  }

  [[nodiscard]] double kernel_seconds() const override { return kernel_seconds_; }

 private:
  /// A context on which anything has failed is not handed on.
  template <class Work>
  void use_context(const Work& work) {
    const bool was_sound = std::exchange(sound_, false);
    context_->select();
    work();
    sound_ = was_sound;
  }

  std::unique_ptr<DeviceContext> context_;
  DeviceProject device_;
  double kernel_seconds_ = 0;
  bool sound_ = true;
};

CudaDevice describe(int device) {
  cudaDeviceProp properties{};
  const cudaError_t status = cudaGetDeviceProperties(&properties, device);
  dismiss(status);
  if (status != cudaSuccess) return {"unknown", cudaGetErrorString(status)};
  const int architecture = properties.major * 10 + properties.minor;
  return {std::string(properties.name) + ", sm_" + std::to_string(architecture),
          architecture < kOldestArchitecture ? "it is older than sm_75" : ""};
}

}  // namespace
}  // namespace gpu

std::unique_ptr<Evaluator> make_cuda_evaluator(const ProjectView& project, const WeatherView& weather, int device) {
  return std::make_unique<gpu::CudaEvaluator>(project, weather, device);
}

CudaDevices cuda_devices() {
  int count = 0;
  if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess || count == 0) {
    gpu::dismiss(status);
    return {{}, std::string("no NVIDIA GPU with a working driver was found (") + cudaGetErrorString(status) + ")"};
  }
  CudaDevices devices;
  for (int device = 0; device < count; ++device) devices.all.push_back(gpu::describe(device));
  return devices;
}

}  // namespace gantry::kernels

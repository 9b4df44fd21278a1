// The very source that nvcc compiles. A program linked with it finds an emulated GPU in place of the library's own.
#include "kernels/cuda/cuda_evaluator.cu"  // NOLINT(bugprone-suspicious-include)

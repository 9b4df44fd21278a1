// The same source on Thrust's host system.
#include "kernels/cuda/order_statistics.cu"  // NOLINT(bugprone-suspicious-include)

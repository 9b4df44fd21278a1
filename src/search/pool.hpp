#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/evaluator.hpp"

namespace gantry {

/// An evaluator's slots, as a search sees them. Turns, reads and writes are held back to travel with the next batch,
/// so that a generation waits for a device only once.
class Pool {
 public:
  /// Empty until the next batch has run.
  using Promise = std::shared_ptr<const std::vector<kernels::Individual>>;

  explicit Pool(kernels::Evaluator& evaluator) : evaluator_(evaluator) {}

  /// As `Evaluator::reserve`.
  void reserve(int slots);

  /// As `Recipe::turn`. A read that is still held sees the turned lists.
  void turn(std::span<const int> slots);
  Promise read_later(std::span<const int> slots);
  std::vector<kernels::Individual> read(std::span<const int> slots);
  void write(std::span<const int> slots, std::span<const kernels::Individual> individuals);

  /// Runs what is held, and then these.
  void run(const kernels::Decoding& decoding, const kernels::Simulation& simulation);
  /// Runs what is held, if anything is.
  void flush();

  /// The calls to the evaluator that sampled, decoded or simulated, and the time in all calls.
  [[nodiscard]] std::int64_t batches() const { return batches_; }
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  struct HeldRead {
    std::ptrdiff_t count;
    std::shared_ptr<std::vector<kernels::Individual>> destination;
  };

  template <class Call>
  void timed(const Call& call);

  kernels::Evaluator& evaluator_;
  std::vector<int> turned_, read_slots_, written_slots_;
  std::vector<HeldRead> reads_;
  std::vector<kernels::Individual> written_;
  std::int64_t batches_ = 0;
  double seconds_ = 0;
};

}  // namespace gantry

#include "search/pool.hpp"

#include <chrono>
#include <iterator>

namespace gantry {

template <class Call>
void Pool::timed(const Call& call) {
  const auto began = std::chrono::steady_clock::now();
  call();
  seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

void Pool::reserve(int slots) {
  flush();
  timed([&] { evaluator_.reserve(slots); });
}

void Pool::turn(std::span<const int> slots) {
  // A batch turns before it writes, and turns each slot once.
  if (!written_slots_.empty() || !turned_.empty()) flush();
  turned_.assign(slots.begin(), slots.end());
}

Pool::Promise Pool::read_later(std::span<const int> slots) {
  // A batch reads before it writes.
  if (!written_slots_.empty()) flush();
  read_slots_.insert(read_slots_.end(), slots.begin(), slots.end());
  reads_.push_back({std::ssize(slots), std::make_shared<std::vector<kernels::Individual>>()});
  return reads_.back().destination;
}

std::vector<kernels::Individual> Pool::read(std::span<const int> slots) {
  read_later(slots);
  const auto individuals = reads_.back().destination;
  flush();
  return std::move(*individuals);
}

void Pool::write(std::span<const int> slots, std::span<const kernels::Individual> individuals) {
  // A device would make two writes to one slot in any order.
  if (!written_slots_.empty()) flush();
  written_slots_.assign(slots.begin(), slots.end());
  written_.assign(individuals.begin(), individuals.end());
}

void Pool::run(const kernels::Decoding& decoding, const kernels::Simulation& simulation) {
  std::vector<kernels::Individual> fetched(read_slots_.size());
  timed([&] { evaluator_.run({turned_, {read_slots_, fetched}, {written_slots_, written_}, decoding, simulation}); });
  if (!decoding.jobs.empty() || !simulation.policies.empty()) ++batches_;
  auto next = std::make_move_iterator(fetched.begin());
  for (const HeldRead& held : reads_) {
    held.destination->assign(next, next + held.count);
    next += held.count;
  }
  turned_.clear();
  read_slots_.clear();
  written_slots_.clear();
  reads_.clear();
}

void Pool::flush() {
  if (!turned_.empty() || !reads_.empty() || !written_slots_.empty()) run({}, {});
}

}  // namespace gantry

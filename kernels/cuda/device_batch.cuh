#pragma once

#include "kernels/cuda/decode/decode_launches.cuh"
#include "kernels/cuda/order_statistics.hpp"
#include "kernels/cuda/timed/timed_launches.cuh"
#include "kernels/host_evaluator.hpp"

namespace gantry::kernels::gpu {

/// One batch on its way to the device and back: one upload, its kernels, one download and one wait.
class DeviceBatch {
 public:
  DeviceBatch(DeviceContext& context, DeviceProject& device, const Batch& batch)
      : context_(context),
        device_(device),
        batch_(batch),
        requests_(cleared(context.requests)),
        answers_(cleared(context.answers)) {
    requests_.allocate();
    answers_.allocate();
  }

  void run() {
    const Requests requests = pack();
    requests_.upload(context_.stream());
    context_.start_clock();
    queue(requests);
    context_.stop_clock();
    answers_.download(context_.stream());
    context_.wait();
    unpack();
  }

 private:
  /// Consecutive slots in a transfer.
  struct SlotSections {
    Section<int> lists;
    Section<std::uint8_t> choices;
    Section<int> finishes;
  };

  /// Where the device finds what was packed.
  struct Requests {
    const int *turned, *read, *written;
    Recipe recipe;
    const Job* jobs;
    const Policy* policies;
    Variants variants;
  };

  static Transfer& cleared(Transfer& transfer) {
    transfer.clear();
    return transfer;
  }

  [[nodiscard]] int activities() const { return device_.project.activities; }
  [[nodiscard]] const Trial& trial() const { return batch_.simulation.trial; }
  [[nodiscard]] std::size_t samples() const { return batch_.simulation.policies.size() * trial().scenarios; }

  SlotSections lay_out_slots(Transfer& transfer, std::size_t count) const {
    const std::size_t cells = count * device_.project.result_cells();
    return {transfer.lay_out<int>(cells), transfer.lay_out<std::uint8_t>(cells), transfer.lay_out<int>(cells)};
  }

  [[nodiscard]] PoolView on_host(const Transfer& transfer, const SlotSections& slots) const {
    return {transfer.on_host(slots.lists).data(), transfer.on_host(slots.choices).data(),
            transfer.on_host(slots.finishes).data(), device_.project.result_cells()};
  }

  [[nodiscard]] Requests pack() const {
    const PoolView written = on_host(requests_, written_);
    for (int index = 0; index < std::ssize(batch_.writing.slots); ++index) {
      store_individual(batch_.writing.individuals[index], written[index]);
    }
    return {requests_.pack(turned_slots_, batch_.turned.data()),
            requests_.pack(read_slots_, batch_.reading.slots.data()),
            requests_.pack(written_slots_, batch_.writing.slots.data()),
            requests_.pack_tables(recipe_tables_, batch_.decoding.recipe),
            requests_.pack(jobs_, batch_.decoding.jobs.data()),
            requests_.pack(policies_, batch_.simulation.policies.data()),
            requests_.pack_tables(variants_, batch_.simulation.variants)};
  }

  void queue_move(const int* numbers, std::size_t count, const SlotSections& slots, Direction direction) const {
    if (count == 0) return;
    const Transfer& transfer = direction == Direction::into_pool ? requests_ : answers_;
    const PoolView packed{transfer.on_device(slots.lists), transfer.on_device(slots.choices),
                          transfer.on_device(slots.finishes), device_.project.result_cells()};
    launch(move_slots_kernel, {ceil_div(static_cast<int>(count), kBlockWarps), 0, context_.stream()}, device_.pool,
           activities(), {numbers, 1, static_cast<int>(count)}, packed, direction);
  }

  void queue(const Requests& requests) const {
    if (turned_slots_.count > 0) {
      queue_turns(context_, device_.pool, activities(), {requests.turned, 1, static_cast<int>(turned_slots_.count)});
    }
    queue_move(requests.read, read_slots_.count, read_, Direction::out_of_pool);
    queue_move(requests.written, written_slots_.count, written_, Direction::into_pool);
    if (jobs_.count > 0) {
      queue_jobs(context_, requests.recipe.backward ? device_.project.mirrored() : device_.project, device_.weather,
                 requests.recipe,
                 {device_.pool, requests.jobs, answers_.on_device(scores_), answers_.on_device(sketches_), nullptr, 0,
                  static_cast<int>(jobs_.count)});
    }
    if (samples() == 0) return;
    int* const makespans = trial().groups > 0 && !trial().keep_samples ? context_.samples.at_least<int>(samples())
                                                                       : answers_.on_device(makespans_);
    TrialLauncher(context_, device_, trial(), requests.variants)
        .queue({device_.pool,
                requests.policies,
                static_cast<int>(policies_.count),
                {},
                answers_.on_device(makespan_sums_),
                answers_.on_device(npv_sums_),
                answers_.on_device(lateness_sums_),
                {makespans, answers_.on_device(npvs_)}});
    if (trial().groups > 0) rank_scenarios(makespans);
  }

  void rank_scenarios(const int* makespans) const {
    auto* const keys = context_.keys.at_least<std::uint64_t>(samples());
    context_.wait();
    const Runs whole{makespans, static_cast<int>(policies_.count), trial().scenarios};
    const Runs groups{makespans, whole.count * trial().groups, whole.length / trial().groups};
    pick_ranks(whole, quantile_rank(whole.length, trial().share), 1, keys, answers_.on_device(quantiles_),
               context_.stream());
    pick_ranks(groups, quantile_rank(groups.length, trial().share), 1, keys, answers_.on_device(group_quantiles_),
               context_.stream());
    sum_runs(groups, answers_.on_device(group_sums_), context_.stream());
  }

  void unpack() const {
    const PoolView read = on_host(answers_, read_);
    for (int index = 0; index < std::ssize(batch_.reading.slots); ++index) {
      batch_.reading.individuals[index] = load_individual(read[index], device_.project);
    }
    std::ranges::copy(answers_.on_host(scores_), batch_.decoding.scores.begin());
    std::ranges::copy(answers_.on_host(sketches_), batch_.decoding.sketches.begin());
    Outcome* const outcome = batch_.simulation.outcome;
    if (outcome == nullptr) return;
    const auto deliver = [&](auto section, auto& values) {
      values.assign(answers_.on_host(section).begin(), answers_.on_host(section).end());
    };
    deliver(makespan_sums_, outcome->makespan_sums);
    deliver(npv_sums_, outcome->npv_sums);
    deliver(makespans_, outcome->makespans);
    deliver(npvs_, outcome->npvs);
    deliver(lateness_sums_, outcome->lateness_sums);
    deliver(quantiles_, outcome->quantiles);
    deliver(group_quantiles_, outcome->group_quantiles);
    deliver(group_sums_, outcome->group_sums);
  }

  DeviceContext& context_;
  DeviceProject& device_;
  const Batch& batch_;
  Transfer& requests_;
  Transfer& answers_;

  Section<int> turned_slots_ = requests_.lay_out<int>(batch_.turned.size());
  Section<int> read_slots_ = requests_.lay_out<int>(batch_.reading.slots.size());
  Section<int> written_slots_ = requests_.lay_out<int>(batch_.writing.slots.size());
  SlotSections written_ = lay_out_slots(requests_, written_slots_.count);
  Section<std::byte> recipe_tables_ = requests_.lay_out_tables(batch_.decoding.recipe);
  Section<Job> jobs_ = requests_.lay_out<Job>(batch_.decoding.jobs.size());
  Section<Policy> policies_ = requests_.lay_out<Policy>(batch_.simulation.policies.size());
  Section<std::byte> variants_ = requests_.lay_out_tables(batch_.simulation.variants);

  SlotSections read_ = lay_out_slots(answers_, read_slots_.count);
  Section<Score> scores_ = answers_.lay_out<Score>(jobs_.count);
  Section<Sketch> sketches_ = answers_.lay_out<Sketch>(batch_.decoding.sketches.size());
  Section<std::int64_t> makespan_sums_ = answers_.lay_out<std::int64_t>(policies_.count);
  Section<std::int64_t> npv_sums_ = answers_.lay_out<std::int64_t>(policies_.count);
  Section<int> makespans_ = answers_.lay_out<int>(trial().keep_samples ? samples() : 0);
  Section<std::int64_t> npvs_ = answers_.lay_out<std::int64_t>(trial().npv ? makespans_.count : 0);
  Section<std::int64_t> lateness_sums_ = answers_.lay_out<std::int64_t>(policies_.count);
  Section<int> quantiles_ = answers_.lay_out<int>(trial().groups > 0 ? policies_.count : 0);
  Section<int> group_quantiles_ = answers_.lay_out<int>(policies_.count * trial().groups);
  Section<std::int64_t> group_sums_ = answers_.lay_out<std::int64_t>(group_quantiles_.count);
};

}  // namespace gantry::kernels::gpu

#pragma once

#include "kernels/cuda/order_statistics.hpp"
#include "kernels/cuda/timed/timed_launches.cuh"

namespace gantry::kernels::gpu {

/// A survey on the device. The times, the counts and the sort stay there, and one download brings the findings.
class DeviceSurvey {
 public:
  DeviceSurvey(DeviceContext& context, DeviceProject& device, const Survey& survey)
      : context_(context), device_(device), survey_(survey), plan_(device.project, survey) {}

  Findings run() {
    send_request();
    lay_out_answers();
    Transfer& answers = context_.answers;
    const int block = plan_.block_for(context_.room_for(plan_.layout.cells() * sizeof(int)));
    int* const tiles = context_.tiles.at_least<int>(block / kTile * plan_.layout.cells());
    auto* const bins = context_.counts.at_least<Bin>(static_cast<std::size_t>(plan_.rows) * (plan_.bins + 1));
    const Tally tally{plan_.rows,
                      plan_.bins,
                      reinterpret_cast<RowRange*>(bins),
                      bins + plan_.rows,
                      answers.on_device(met_),
                      answers.on_device(critical_),
                      answers.on_device(percentiles_)};
    static_assert(sizeof(RowRange) == sizeof(Bin));

    const int done = plan_.for_each_block(block, [&](int first, int count, bool is_detailed) {
      const auto [trial, policy] = plan_.part(first, count);
      context_.requests.pack(policy_, &policy);
      context_.requests.upload(context_.stream());
      const auto from = [&](auto section) { return section.count == 0 ? nullptr : answers.on_device(section) + first; };
      const SurveyBlock detail = is_detailed ? SurveyBlock{plan_.layout, view_, tiles, from(costs_)} : SurveyBlock{};
      std::int64_t* const sums = answers.on_device(sums_);
      TrialLauncher(context_, device_, trial, variants_, detail)
          .queue({device_.pool,
                  context_.requests.on_device(policy_),
                  1,
                  {},
                  sums,
                  sums + 1,
                  sums + 2,
                  {from(makespans_), from(npvs_)}});
      if (is_detailed) {
        launch(tally_kernel, {ceil_div(plan_.rows + plan_.bit_words, kBlock), 0, context_.stream()}, tally,
               plan_.layout, view_, tiles, plan_.bit_words, count, first + count);
        queue_kept_times(tiles, first, std::min(count, survey_.kept - first));
      }
      context_.wait();
    });
    pick_ranks({answers.on_device(makespans_), 1, done}, 0, done, context_.keys.at_least<std::uint64_t>(done),
               answers.on_device(sorted_), context_.stream());
    answers.download(context_.stream());
    context_.wait();
    return unpack(done);
  }

 private:
  [[nodiscard]] std::size_t events() const { return plan_.layout.branches; }

  void send_request() {
    Transfer& requests = context_.requests;
    requests.clear();
    policy_ = requests.lay_out<Policy>(1);
    const Section<std::byte> view = requests.lay_out_tables(survey_.view);
    const Section<std::byte> variants = requests.lay_out_tables(survey_.variants);
    requests.allocate();
    view_ = requests.pack_tables(view, survey_.view);
    variants_ = requests.pack_tables(variants, survey_.variants);
  }

  void lay_out_answers() {
    Transfer& answers = context_.answers;
    answers.clear();
    const std::size_t rows = plan_.rows;
    sums_ = answers.lay_out<std::int64_t>(3);
    makespans_ = answers.lay_out<int>(survey_.trial.scenarios);
    sorted_ = answers.lay_out<int>(survey_.trial.scenarios);
    npvs_ = answers.lay_out<std::int64_t>(survey_.trial.npv ? survey_.trial.scenarios : 0);
    costs_ = answers.lay_out<std::int64_t>(npvs_.count);
    percentiles_ = answers.lay_out<int>(rows * kPercentiles);
    met_ = answers.lay_out<int>(rows * SurveyView::kMarks);
    critical_ = answers.lay_out<int>(std::size_t{32} * plan_.bit_words);
    times_ = answers.lay_out<int>(std::min(survey_.kept, plan_.detailed) * events());
    answers.allocate();
  }

  void queue_kept_times(int* tiles, int first, int count) const {
    if (count <= 0) return;
    launch(copy_times_kernel, {ceil_div(count, kBlock), 0, context_.stream()}, plan_.layout, tiles, count,
           context_.answers.on_device(times_) + first * events());
  }

  [[nodiscard]] Findings unpack(int done) const {
    const auto first = [&](auto section, std::size_t most = SIZE_MAX) {
      const auto values = context_.answers.on_host(section).first(std::min(most, section.count));
      return std::vector(values.begin(), values.end());
    };
    Findings findings{first(makespans_, done),
                      first(sorted_, done),
                      first(npvs_, done),
                      first(costs_, done),
                      std::min(done, plan_.detailed),
                      first(percentiles_),
                      first(met_),
                      first(critical_),
                      0,
                      first(times_, done * events())};
    plan_.split_bits(device_.project.activities, findings);
    return findings;
  }

  DeviceContext& context_;
  DeviceProject& device_;
  const Survey& survey_;
  SurveyPlan plan_;
  SurveyView view_;
  Variants variants_;
  Section<Policy> policy_;
  Section<std::int64_t> sums_, npvs_, costs_;
  Section<int> makespans_, sorted_, percentiles_, met_, critical_, times_;
};

}  // namespace gantry::kernels::gpu

#include <algorithm>
#include <array>

#include "kernels/common/decode/serial_sgs.hpp"
#include "kernels/common/decode/timed_sgs.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/evaluator.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/decode/decode.cpp"
#include <hwy/foreach_target.h>

#include "kernels/cpu/decode/lists-inl.hpp"
#include "kernels/cpu/decode/lockstep_periods-inl.hpp"
#include "kernels/cpu/decode/lockstep_segments-inl.hpp"
#include "kernels/cpu/decode/lockstep_sgs-inl.hpp"
#include "kernels/cpu/decode/narrow_sgs-inl.hpp"
#include "kernels/cpu/decode/sketches-inl.hpp"
#include "kernels/cpu/decode/splice-inl.hpp"
#include "kernels/cpu/decode/vector_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

template <class Sgs>
HWY_NOINLINE void interleaved_sgs(const DecodeBatch& batch, int first, int count, Scratch& scratch) {
  // Local copies, which the compiler knows that no store can change.
  const ProjectView project = batch.project;
  const ModeRule rule = batch.recipe.modes;
  const std::ptrdiff_t cells = Sgs::cells(project);
  scratch.profiles.resize(std::max<std::size_t>(scratch.profiles.size(), cells * kInterleaved));

  std::array<Sgs, kInterleaved> passes;
  for (int lane = 0; lane < count; ++lane) {
    passes[lane] = {project,
                    batch.recipe,
                    first + lane,
                    batch.pool[batch.jobs[first + lane].target],
                    scratch.profiles.data() + lane * cells,
                    scratch.balance_of(project, first + lane)};
  }
  for (int position = 0; position < project.activities; ++position) {
    for (int lane = 0; lane < count; ++lane) passes[lane].place(project, rule, position);
  }
  for (int lane = 0; lane < count; ++lane) batch.scores[first + lane] = passes[lane].close(project);
}

template <template <class> class Profile, class Lanes>
auto decoder_on(const ProjectView& project) {
  if (project.timed()) return interleaved_sgs<TimedSgs<Profile, Lanes>>;
  return project.multi_mode ? interleaved_sgs<SerialSgs<Profile, Lanes, true>>
                            : interleaved_sgs<SerialSgs<Profile, Lanes, false>>;
}

template <template <class> class Profile>
auto decoder_for(const ProjectView& project) {
  return project.words == 1 ? decoder_on<Profile, VectorLanes<true>>(project)
                            : decoder_on<Profile, VectorLanes<false>>(project);
}

template <bool kShort>
auto lockstep_decoder_for(const DecodeBatch& batch) {
  if constexpr (kLanes == kGroup) {
    if (batch.lockstep->by_period) return lockstep_sgs<LockstepSgs<LockstepPeriods, kShort>>;
  } else {
    if (batch.lockstep->by_period)
      return batch.project.multi_mode ? lockstep_sgs<NarrowSgs<true>> : lockstep_sgs<NarrowSgs<false>>;
  }
  return batch.project.words == 1 ? lockstep_sgs<LockstepSgs<LockstepSegments<true>, kShort>>
                                  : lockstep_sgs<LockstepSgs<LockstepSegments<false>, kShort>>;
}

void decode_group(const DecodeBatch& batch, int first, int count, Scratch& scratch) {
  const int end = first + count;
  if (batch.lockstep != nullptr && batch.recipe.modes.improve_chance == 0) {
    const auto decode = batch.project.activities <= kShortTable ? lockstep_decoder_for<true>(batch)
                                                                : lockstep_decoder_for<false>(batch);
    const int lanes = batch.lockstep->by_period ? kGroup : kLanes;
    // A vector that is mostly empty is slower than its few decodes interleaved.
    for (; 2 * (end - first) >= lanes; first += lanes) decode(batch, first, std::min(lanes, end - first), scratch);
  }
  const auto decode = PeriodProfile<ScalarLanes>::suits(batch.project) ? decoder_for<PeriodProfile>(batch.project)
                                                                       : decoder_for<SegmentProfile>(batch.project);
  for (; first < end; first += kInterleaved) decode(batch, first, std::min(kInterleaved, end - first), scratch);
}

std::int64_t target() { return HWY_TARGET; }

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gantry::kernels::cpu {

HWY_EXPORT(decode_group);
HWY_EXPORT(splice_jobs);
HWY_EXPORT(turn_list);
HWY_EXPORT(sketch_on_vectors);
HWY_EXPORT(least_sketch_distance);
HWY_EXPORT(target);

void serial_sgs(const DecodeBatch& batch, int first, int count, Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(decode_group)(batch, first, count, scratch);
}

void splice_group(const DecodeBatch& batch, int first, std::span<Random> randoms, const Workspace& work) {
  HWY_DYNAMIC_DISPATCH(splice_jobs)(batch, first, randoms, work);
}

Sketch sketch_of(const int* finish, int activities, int shift) {
  return HWY_DYNAMIC_DISPATCH(sketch_on_vectors)(finish, activities, shift);
}

int distance_to_nearest(const Sketch& sketch, std::span<const Sketch> others) {
  return HWY_DYNAMIC_DISPATCH(least_sketch_distance)(sketch, others);
}

void turn(Slot slot, int count, std::vector<int>& memory) { HWY_DYNAMIC_DISPATCH(turn_list)(slot, count, memory); }

std::int64_t chosen_target() { return HWY_DYNAMIC_DISPATCH(target)(); }

}  // namespace gantry::kernels::cpu

std::string gantry::kernels::cpu_instruction_set() { return hwy::TargetName(cpu::chosen_target()); }

bool gantry::kernels::narrow_cpu_vectors() {
  const std::int64_t chosen = cpu::chosen_target();
  if (chosen == HWY_STATIC_TARGET) return false;
  // Wider targets have lower bits.
  hwy::DisableTargets(chosen | (chosen - 1));
  hwy::GetChosenTarget().Update(hwy::SupportedTargets());
  return true;
}
#endif

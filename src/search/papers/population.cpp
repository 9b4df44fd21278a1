#include "search/papers/population.hpp"

#include "search/lists.hpp"

namespace gantry {

std::vector<Member> sample_population(Search& search, const Recipe& recipe, int count) {
  const std::span scores = search.decode(recipe, jobs_in_place(slot_range(0, count)));
  std::vector<Member> members(count);
  for (int index = 0; index < count; ++index) members[index] = {index, count + index, scores[index]};
  return members;
}

void rescue(Search& search, Recipe recipe, std::span<Member> members) {
  const auto& modes = search.problem().feasible_modes;
  if (!modes || std::ranges::any_of(members, [](const Member& member) { return member.score.excess == 0; })) return;
  const std::array slot{members.back().slot};
  std::vector<Individual> last = search.pool().read(slot);
  last.front().choice = *modes;
  if (recipe.turn) std::ranges::reverse(last.front().list);
  search.pool().write(slot, last);
  recipe.sampler = Sampler::copy;
  members.back().score = search.decode(recipe, jobs_in_place(slot)).front();
}

void keep_fittest(std::vector<Member>& members, int count, const Fitness& fitness) {
  std::ranges::stable_sort(members, {}, [&](const Member& member) { return fitness(member.score); });
  members.resize(std::min<std::size_t>(members.size(), count));
}

void improve_forward_backward(Search& search, const kernels::ModeRule& modes, std::span<Member> members,
                              const Fitness& fitness) {
  std::vector<Member*> gaining;
  for (Member& member : members) gaining.push_back(&member);
  while (!gaining.empty()) {
    std::vector<Job> jobs;
    for (const Member* member : gaining) jobs.push_back({member->spare, member->slot});
    search.decode({.backward = true, .turn = true, .modes = modes}, jobs);
    for (Job& job : jobs) job.source = job.target;
    const std::span scores = search.decode({.turn = true, .modes = modes}, jobs);

    std::vector<Member*> still;
    for (std::size_t index = 0; index < gaining.size(); ++index) {
      Member& member = *gaining[index];
      const double gain = fitness(member.score) - fitness(scores[index]);
      if (gain >= 0) member = {member.spare, member.slot, scores[index]};
      if (gain > 0) still.push_back(&member);
    }
    gaining = std::move(still);
  }
}

std::vector<Individual> read_in_start_order(Search& search, std::span<const Member> members) {
  std::vector<int> slots;
  for (const Member& member : members) slots.push_back(member.slot);
  std::vector<Individual> individuals = search.pool().read(slots);
  for (Individual& individual : individuals)
    individual.list = sorted_by(start_times(search.project(), individual, false));
  return individuals;
}

}  // namespace gantry

#pragma once

#include <algorithm>
#include <vector>

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"
#include "kernels/common/simulate/agenda.hpp"
#include "kernels/common/store.hpp"

namespace gantry::kernels {

/// The resource links of one `flow` policy, in the memory that `FlowLayout` sizes.
struct FlowLinks {
  int* order;                    ///< The activities, so that each follows its predecessors and its givers.
  int *first_giver, *end_giver;  ///< [activity]
  int* givers;

  GANTRY_SHARED FlowLinks(const ProjectView& project, int* memory)
      : order(memory),
        first_giver(order + project.activities),
        end_giver(first_giver + project.activities),
        givers(end_giver + project.activities) {}

  /// Those that must end before an activity starts, because it takes over their resources.
  [[nodiscard]] GANTRY_SHARED Table<int> givers_of(int activity) const {
    return {givers + first_giver[activity], end_giver[activity] - first_giver[activity]};
  }
};

/// The room that linking takes, for a project whose capacities are constant and whose only fixed work with resources
/// is work under way.
struct FlowLayout {
  Table<int> first_holder;  ///< [renewable], and one past the end.
  int most_links = 0;
  int holders = 0;  ///< Of all resources.

  static FlowLayout of(const ProjectView& project, Store& store) {
    std::vector<std::int64_t> users(project.renewables);
    std::vector<std::int64_t> running = users;
    for (int activity = 0; activity < project.activities; ++activity) {
      const bool is_running = project.timing.activities[activity].fixed_start >= 0;
      for (int mode = project.first_mode[activity]; mode < project.first_mode[activity + 1]; ++mode) {
        for (const Need& need : project.timing.needs_of(mode)) ++(is_running ? running : users)[need.resource];
      }
    }
    std::vector<int> first_holder{0};
    std::int64_t links = 0;
    for (int resource = 0; resource < project.renewables; ++resource) {
      first_holder.push_back(first_holder.back() + static_cast<int>(users[resource] + running[resource]) + 1);
      // A taker splits one holding at most, and empties the others. The first takers also wait for any overdraft.
      links += 2 * users[resource] +
               running[resource] * (1 + std::min<std::int64_t>(users[resource], project.capacity[resource]));
    }
    const std::int64_t pairs = std::int64_t{project.activities} * project.activities;
    const int holders = first_holder.back();
    return {store.keep(std::move(first_holder)), static_cast<int>(std::min<std::int64_t>({links, pairs, kLastTick})),
            holders};
  }

  /// Of a `FlowLinks`, in 32-bit cells.
  [[nodiscard]] GANTRY_SHARED std::ptrdiff_t link_cells(const ProjectView& project) const {
    return 3 * std::ptrdiff_t{project.activities} + most_links;
  }
  /// Of a `FlowLinker`'s scratch, in 64-bit cells.
  [[nodiscard]] GANTRY_SHARED std::ptrdiff_t scratch_cells(const ProjectView& project) const {
    return 3 * std::ptrdiff_t{project.activities + 1} + 2 * std::ptrdiff_t{holders} + project.renewables;
  }

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(first_holder);
  }
};

/// Turns a levelled schedule into resource links. In order of their starts, activities take their units from those that
/// have ended, and get a link from each. No durations can then overdraw a capacity.
class FlowLinker {
 public:
  /// The slot holds a forward schedule.
  GANTRY_SHARED FlowLinker(const ProjectView& project, const FlowLayout& layout, Slot schedule, std::int64_t* scratch,
                           FlowLinks links)
      : project_(project),
        timing_(project.timing),
        layout_(layout),
        choice_(schedule.choice),
        events_(schedule.events(project.activities)),
        links_(links),
        agenda_({scratch}),
        holdings_(reinterpret_cast<Holding*>(scratch + project.activities + 1)),
        rank_(reinterpret_cast<int*>(holdings_ + layout.holders)),
        linked_to_(rank_ + project.activities),
        waited_by_(linked_to_ + project.activities),
        end_holder_(waited_by_ + project.activities),
        first_spent_(end_holder_ + project.renewables) {}

  GANTRY_SHARED void run() {
    rank_activities();
    // A successor may start before its predecessor, and must then not hand units to it. The last way cannot fail.
    for (int way = kByStart; !link_all(static_cast<Way>(way));) ++way;
    for (int activity = 0; activity < project_.activities; ++activity) agenda_.push(rank_[activity], activity);
    for (int position = 0; position < project_.activities; ++position) links_.order[position] = agenda_.pop();
  }

 private:
  /// When an activity takes its units: at its start, or else at its rank if it ends before that, or always at its rank.
  enum Way : int { kByStart, kDeferSome, kByRank };

  struct Holding {
    int activity;  ///< -1 for what no activity has used.
    int units;
    int end;
  };

  [[nodiscard]] GANTRY_SHARED int start_of(int activity) const { return events_[2 * activity]; }
  [[nodiscard]] GANTRY_SHARED int end_of(int activity) const { return events_[2 * activity + 1]; }
  [[nodiscard]] GANTRY_SHARED bool is_running(int activity) const {
    return timing_.activities[activity].fixed_start >= 0;
  }
  [[nodiscard]] GANTRY_SHARED Table<Need> needs(int activity) const {
    return timing_.needs_of(project_.first_mode[activity] + choice_[activity]);
  }

  /// The latest start among an activity and all that precede it. Links only ever lead up in rank, so none closes a
  /// cycle.
  GANTRY_SHARED void rank_activities() {
    for (int activity = 0; activity < project_.activities; ++activity) {
      int rank = is_running(activity) ? -1 : start_of(activity);
      for (const TimedLink& link : timing_.links_of(activity)) rank = larger(rank, rank_[link.event / 2]);
      rank_[activity] = rank;
    }
  }

  [[nodiscard]] GANTRY_SHARED bool ranks_before(int giver, int taker) const {
    return giver < 0 || rank_[giver] < rank_[taker] || (rank_[giver] == rank_[taker] && giver < taker);
  }

  GANTRY_SHARED bool link_all(Way way) {
    link_count_ = 0;
    for (int activity = 0; activity < project_.activities; ++activity) {
      links_.first_giver[activity] = links_.end_giver[activity] = 0;
      linked_to_[activity] = waited_by_[activity] = -1;
    }
    open_holdings();
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (is_running(activity) || needs(activity).empty()) continue;
      const bool defers = way == kByRank || (way == kDeferSome && end_of(activity) <= rank_[activity]);
      agenda_.push(defers ? rank_[activity] : start_of(activity), activity);
    }
    bool linked = true;
    while (!agenda_.empty()) {
      const int activity = agenda_.pop();
      linked = linked && link(activity);
    }
    return linked;
  }

  /// Work under way holds its units already. Where it overdraws a resource, those that end first hold none and lie at
  /// the end of the resource's room, and every first taker waits for them.
  GANTRY_SHARED void open_holdings() {
    for (int resource = 0; resource < project_.renewables; ++resource) {
      holdings_[layout_.first_holder[resource]] = {-1, project_.capacity[resource], -1};
      end_holder_[resource] = layout_.first_holder[resource] + 1;
      first_spent_[resource] = layout_.first_holder[resource + 1];
    }
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (is_running(activity) && !needs(activity).empty()) agenda_.push(kLastTick - end_of(activity), activity);
    }
    while (!agenda_.empty()) {
      const int activity = agenda_.pop();
      for (const Need& need : needs(activity)) {
        int& unused = holdings_[layout_.first_holder[need.resource]].units;
        if (need.amount > unused) {
          holdings_[--first_spent_[need.resource]] = {activity, need.amount, end_of(activity)};
          continue;
        }
        unused -= need.amount;
        add_holding(activity, need);
      }
    }
  }

  GANTRY_SHARED void add_link(int giver, int taker) {
    if (linked_to_[giver] == taker) return;
    linked_to_[giver] = taker;
    links_.givers[link_count_++] = giver;
    note_givers_of(giver, taker);
  }

  /// Whatever must end before `activity` starts has also ended before the taker does.
  GANTRY_SHARED void note_givers_of(int activity, int taker) {
    for (const int giver : links_.givers_of(activity)) waited_by_[giver] = taker;
  }

  [[nodiscard]] GANTRY_SHARED bool is_awaited(int giver, int taker) const {
    return giver < 0 || linked_to_[giver] == taker || waited_by_[giver] == taker;
  }

  GANTRY_SHARED bool link(int activity) {
    for (const TimedLink& link : timing_.links_of(activity)) {
      if (link.role != LinkRole::start || link.lag < 0) continue;
      if (link.event % 2 == 1) linked_to_[link.event / 2] = activity;
      note_givers_of(link.event / 2, activity);
    }
    const int first = link_count_;
    // The link that holds it longest comes first, since its giver may have units of the other resources too.
    int latest = -1;
    for (const Need& need : needs(activity)) {
      const int index = needs(activity).size > 1 ? deciding_holding(activity, need.resource, need.amount) : -1;
      if (index >= 0 && (latest < 0 || holdings_[index].end > holdings_[latest].end)) latest = index;
    }
    if (latest >= 0 && !is_awaited(holdings_[latest].activity, activity))
      add_link(holdings_[latest].activity, activity);
    for (const Need& need : needs(activity)) {
      if (!take(activity, need)) return false;
    }
    links_.first_giver[activity] = first;
    links_.end_giver[activity] = link_count_;
    return true;
  }

  /// Of the holdings that cost no new link, that which ended last, which keeps older ones for others. -1 if there is
  /// none.
  [[nodiscard]] GANTRY_SHARED int awaited_holding(int activity, int resource) const {
    for (int index = end_holder_[resource] - 1; index >= layout_.first_holder[resource]; --index) {
      if (is_awaited(holdings_[index].activity, activity) && may_give(holdings_[index], activity)) return index;
    }
    return -1;
  }

  /// From the holding that ended first, that at which there are enough units. A link from it cannot be avoided, and its
  /// own units may spare the links from the others. -1 if there are too few.
  [[nodiscard]] GANTRY_SHARED int deciding_holding(int activity, int resource, int units) const {
    for (int index = layout_.first_holder[resource]; index < end_holder_[resource]; ++index) {
      if (may_give(holdings_[index], activity)) units -= holdings_[index].units;
      if (units <= 0) return index;
    }
    return -1;
  }

  /// A resource's holdings stay in order of their ends.
  GANTRY_SHARED void add_holding(int activity, Need need) {
    int index = end_holder_[need.resource]++;
    for (; index > layout_.first_holder[need.resource] && holdings_[index - 1].end > end_of(activity); --index)
      holdings_[index] = holdings_[index - 1];
    holdings_[index] = {activity, need.amount, end_of(activity)};
  }

  GANTRY_SHARED void remove_holding(int index, int resource) {
    for (--end_holder_[resource]; index < end_holder_[resource]; ++index) holdings_[index] = holdings_[index + 1];
  }

  [[nodiscard]] GANTRY_SHARED bool may_give(const Holding& holding, int taker) const {
    return holding.units > 0 && ranks_before(holding.activity, taker);
  }

  GANTRY_SHARED bool take(int activity, Need need) {
    for (int left = need.amount; left > 0;) {
      int index = awaited_holding(activity, need.resource);
      if (index < 0) index = deciding_holding(activity, need.resource, left);
      if (index < 0) return false;
      Holding& holding = holdings_[index];
      if (!is_awaited(holding.activity, activity)) add_link(holding.activity, activity);
      if (holding.activity < 0 || is_running(holding.activity)) {
        for (int spent = first_spent_[need.resource]; spent < layout_.first_holder[need.resource + 1]; ++spent)
          add_link(holdings_[spent].activity, activity);
      }
      const int units = smaller(left, holding.units);
      left -= units;
      holding.units -= units;
      if (holding.units == 0) remove_holding(index, need.resource);
    }
    add_holding(activity, need);
    return true;
  }

  const ProjectView& project_;
  const TimingView& timing_;
  const FlowLayout& layout_;
  const std::uint8_t* choice_;
  const int* events_;
  FlowLinks links_;
  Agenda<1> agenda_;
  Holding* holdings_;
  int* rank_;
  int* linked_to_;                  ///< [activity] The last taker that has a link from it.
  int* waited_by_;                  ///< [activity] The last taker that waits for it through another.
  int *end_holder_, *first_spent_;  ///< [renewable]
  int link_count_ = 0;
};

/// The memory of a `FlowLinks` for a forward schedule, on the host.
inline std::vector<int> link_schedule(const ProjectView& project, Slot schedule) {
  Store store;
  const FlowLayout layout = FlowLayout::of(project, store);
  std::vector<std::int64_t> scratch(layout.scratch_cells(project));
  std::vector<int> links(layout.link_cells(project));
  FlowLinker(project, layout, schedule, scratch.data(), FlowLinks(project, links.data())).run();
  return links;
}

}  // namespace gantry::kernels

#include "solve/decide/response_rules.hpp"

#include "model/project/responses.hpp"

namespace gantry {

ResponseRules::ResponseRules(const ProjectData& data)
    : data_(data), needs_(required_responses(data)), needed_by_(needs_.size()), rivals_(needs_.size()) {
  for (int response = 0; response < count(); ++response) {
    for (const int needed : needs_[response]) needed_by_[needed].push_back(response);
    for (int other = 0; other < count(); ++other) {
      if (exclude_each_other(data.responses[response], data.responses[other])) rivals_[response].push_back(other);
    }
  }
}

double ResponseRules::cost_of(const ResponseSet& set) const {
  double cost = 0;
  for (int response = 0; response < count(); ++response) cost += set[response] ? price(response) : 0;
  return cost;
}

std::vector<std::string> ResponseRules::ids_of(const ResponseSet& set) const {
  std::vector<std::string> ids;
  for (int response = 0; response < count(); ++response) {
    if (set[response]) ids.push_back(data_.responses[response].id);
  }
  return ids;
}

void ResponseRules::add(int response, ResponseSet& set) const {
  for (const int needed : needs_[response]) {
    for (const int rival : rivals_[needed]) remove(rival, set);
    set[needed] = true;
  }
}

void ResponseRules::remove(int response, ResponseSet& set) const {
  for (const int dependent : needed_by_[response]) set[dependent] = false;
}

}  // namespace gantry

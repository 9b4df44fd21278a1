#pragma once

#include <string>
#include <vector>

#include "gantry/project.hpp"

namespace gantry {

/// [response] Whether it is bought.
using ResponseSet = std::vector<bool>;

/// Keeps sets of responses sound: each has all that it requires, and nothing that it excludes.
class ResponseRules {
 public:
  /// The data must outlive it.
  explicit ResponseRules(const ProjectData& data);

  [[nodiscard]] int count() const { return static_cast<int>(needs_.size()); }
  [[nodiscard]] double price(int response) const { return data_.responses[response].cost; }
  [[nodiscard]] double cost_of(const ResponseSet& set) const;
  [[nodiscard]] std::vector<std::string> ids_of(const ResponseSet& set) const;

  /// With what it requires, and in place of whatever that excludes.
  void add(int response, ResponseSet& set) const;
  /// With all that require it.
  void remove(int response, ResponseSet& set) const;

 private:
  const ProjectData& data_;
  /// [response] The first two hold the response itself, and what follows through others.
  std::vector<std::vector<int>> needs_, needed_by_, rivals_;
};

}  // namespace gantry

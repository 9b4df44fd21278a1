#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gantry/project.hpp"

namespace gantry {

/// A resource as planning tools keep it, in units that may be fractions.
struct ResourcePool {
  std::string id;
  std::string name{};
  /// By the date from which each holds; the first holds before its date too. With none there is no limit.
  std::map<std::string, double> limits{};
};

/// Turns pools and their use into resources and demands in whole parts.
class ResourceBook {
 public:
  /// Returns the pool's number.
  int add(ResourcePool pool);
  void assign(int pool, std::size_t activity, std::size_t mode, double units);
  /// Pools that no activity uses are left out.
  void write_to(ProjectData& data) const;

 private:
  struct Use {
    std::size_t activity, mode;
    double units;
  };
  std::vector<ResourcePool> pools_;
  std::vector<std::vector<Use>> uses_;
};

/// Units as a whole number of a resource's parts, at most `kNoLimit`.
int in_parts(double units, int parts);

}  // namespace gantry

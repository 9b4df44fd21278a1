#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "kernels/common/portable.hpp"

namespace gantry::kernels {

/// Owns the arrays behind a view. Copies share them, so a view stays valid while any copy lives.
class Store {
 public:
  template <class T>
  Table<T> keep(std::vector<T> values) {
    auto kept = std::make_shared<const std::vector<T>>(std::move(values));
    arrays_.push_back(kept);
    return table_of(*kept);
  }

 private:
  std::vector<std::shared_ptr<const void>> arrays_;
};

}  // namespace gantry::kernels

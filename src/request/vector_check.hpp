#pragma once

#include <functional>
#include <string>

namespace gantry {

/// What came of comparing the vector kernels with `reference`.
struct VectorCheck {
  std::string note;    ///< Empty when the widest vectors gave the right answers.
  bool usable = true;  ///< False when no width did.
};

/// Whether `cpu`, at its present width, equals `reference` on a small batch for each family of kernels.
bool vectors_agree();

/// Gives up one width of vectors after another, for the whole process, until `agrees()`.
VectorCheck narrow_until(const std::function<bool()>& agrees);

/// `narrow_until(vectors_agree)`, which runs at the first call alone.
const VectorCheck& vector_check();

}  // namespace gantry

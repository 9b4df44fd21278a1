#pragma once

#include <stdexcept>

namespace gantry {

/// A file, project or option that Gantry cannot use. The message names the file, the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The back end asked for is absent, or its hardware failed.
class BackendError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace gantry

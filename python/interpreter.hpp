#pragma once

#include <atomic>
#include <chrono>
#include <thread>

#include <Python.h>

namespace gantry::python {

/// Keeps native work and an exiting interpreter out of each other's way.
///
/// Once Python exits, it ends any other thread that asks for its lock, by unwinding through C++ frames, which aborts
/// the process. And work that goes on would read tables that the exit destroys. So all work is interrupted and waited
/// for, and its threads then sleep until the process is gone.
class Interpreter {
 public:
  /// Lets other Python threads run while it lives.
  class Unlock {
   public:
    Unlock() {
      ++away_;
      state_ = PyEval_SaveThread();
    }
    Unlock(const Unlock&) = delete;
    Unlock& operator=(const Unlock&) = delete;
    ~Unlock() {
      if (is_exiting()) {
        --away_;
        for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
      }
      PyEval_RestoreThread(state_);
      --away_;
    }

   private:
    PyThreadState* state_ = nullptr;
  };

  /// Whether this thread must end its work, and may not take the lock again.
  static bool is_exiting() {
    const std::thread::id thread = exiting_thread_;
    return thread != std::thread::id() && thread != std::this_thread::get_id();
  }

  /// For `atexit`.
  static void wait_for_work() {
    exiting_thread_ = std::this_thread::get_id();
    PyThreadState* const state = PyEval_SaveThread();
    while (away_ > 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    PyEval_RestoreThread(state);
  }

  /// For the child of a fork, which has none of its parent's other threads.
  static void forget_work() { away_ = 0; }

 private:
  static inline std::atomic<int> away_ = 0;  ///< Threads that have given up the lock.
  static inline std::atomic<std::thread::id> exiting_thread_;
};

}  // namespace gantry::python

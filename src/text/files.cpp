#include "text/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <memory>
#include <random>

#include "gantry/errors.hpp"
#include "text/limits.hpp"

namespace gantry {
namespace {

namespace fs = std::filesystem;
using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

[[noreturn]] void fail_on_file(const fs::path& path, const char* action, int error) {
  throw InputError(fmt::format("{}: cannot {}: {}", path.string(), action, std::generic_category().message(error)));
}

/// A device or a pipe, which is written in place.
bool is_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

void pour(const Composer& compose, std::FILE* file, const fs::path& shown) {
  compose([&](std::string_view part) {
    if (std::fwrite(part.data(), 1, part.size(), file) != part.size()) fail_on_file(shown, "write", errno);
  });
  if (std::fflush(file) != 0) fail_on_file(shown, "write", errno);
}

/// A hidden file beside the target, which takes its place in one step or else is removed.
class Draft {
 public:
  explicit Draft(const fs::path& target) : shown_(target) {
    std::error_code error;
    target_ = fs::is_symlink(target, error) ? fs::weakly_canonical(target, error) : target;
    if (fs::is_directory(target_, error)) fail_on_file(target, "write", EISDIR);
    if (fs::exists(target_, error) && access(target_.c_str(), W_OK) != 0) fail_on_file(target, "write", errno);
    thread_local std::mt19937_64 names{std::random_device()()};
    path_ = target_.parent_path() / fmt::format(".gantry-{:016x}.draft", names());
    file_.reset(std::fopen(path_.c_str(), "wbx"));
    if (!file_) fail_on_file(target, "write", errno);
    struct stat old {};
    if (stat(target_.c_str(), &old) == 0) fchmod(fileno(file_.get()), old.st_mode & 0777);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { std::remove(path_.c_str()); }

  void publish(const Composer& compose) {
    pour(compose, file_.get(), shown_);
    if (fsync(fileno(file_.get())) != 0 || std::rename(path_.c_str(), target_.c_str()) != 0) {
      fail_on_file(shown_, "write", errno);
    }
  }

 private:
  fs::path shown_, target_, path_;
  File file_{nullptr, std::fclose};
};

}  // namespace

std::string read_file(const fs::path& path) {
  const File file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) fail_on_file(path, "read", errno);
  const auto require_small = [&](std::uintmax_t size) {
    if (size <= limits::kFileBytes) return;
    throw InputError(
        fmt::format("{}: the file is larger than the limit of {} MiB", path.string(), limits::kFileBytes >> 20));
  };
  std::error_code error;
  std::string bytes;
  if (const std::uintmax_t size = fs::file_size(path, error); !error) {
    require_small(size);
    bytes.reserve(size);
  }
  std::array<char, 1 << 14> buffer;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    require_small(bytes.size() + size);
    bytes.append(buffer.data(), size);
  }
  if (std::ferror(file.get()) != 0) fail_on_file(path, "read", errno);
  return bytes;
}

void write_file(const fs::path& path, std::string_view content) {
  write_file_in_parts(path, [&](const PartWriter& write) { write(content); });
}

void write_file_in_parts(const fs::path& path, const Composer& compose) {
  if (!is_stream(path)) return Draft(path).publish(compose);
  const File file(std::fopen(path.c_str(), "wb"), std::fclose);
  if (!file) fail_on_file(path, "write", errno);
  pour(compose, file.get(), path);
}

void require_writable(const fs::path& path) {
  if (!is_stream(path)) const Draft probe(path);
}

std::string fingerprint(std::string_view bytes) {
  std::uint64_t hash = 0xCBF29CE484222325ULL;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3ULL;
  return fmt::format("{:016x}", hash);
}

}  // namespace gantry

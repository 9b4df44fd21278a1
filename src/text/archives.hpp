#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

struct zip;

namespace gantry {

// Unpacking throws `InputError` for data that is damaged, or that grows past the limits.

bool is_zip(std::string_view bytes);
bool is_gzip(std::string_view bytes);
std::string gunzip(const std::string& origin, std::string_view bytes);

/// The bytes must outlive it.
class ZipReader {
 public:
  ZipReader(std::string origin, std::string_view bytes);

  [[nodiscard]] std::vector<std::string> names() const;
  /// Nothing when the archive has no such file, in any letter case.
  [[nodiscard]] std::optional<std::string> read(const std::string& name) const;

 private:
  std::string origin_;
  std::size_t packed_size_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
};

/// An archive of files, each a name and its content. The same files give the same bytes.
std::string make_zip(const std::vector<std::pair<std::string, std::string>>& files);

}  // namespace gantry

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace gantry {

/// Throws `InputError` when the file cannot be read or is past the limit.
std::string read_file(const std::filesystem::path& path);

/// Replaces the file whole or not at all, even if the machine fails. Throws `InputError`.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Throws now what `write_file` would throw after the work is done.
void require_writable(const std::filesystem::path& path);

/// A 64-bit FNV-1a hash in hexadecimal. It detects change; it does not resist forgery.
std::string fingerprint(std::string_view bytes);

}  // namespace gantry

#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace gantry {

/// Throws `InputError` when the file cannot be read or is past the limit.
std::string read_file(const std::filesystem::path& path);

/// Replaces the file whole or not at all, even if the machine fails. Throws `InputError`.
void write_file(const std::filesystem::path& path, std::string_view content);

using PartWriter = std::function<void(std::string_view)>;
using Composer = std::function<void(const PartWriter&)>;
/// The same, for content that is too long to hold.
void write_file_in_parts(const std::filesystem::path& path, const Composer& compose);

/// Throws now what `write_file` would throw after the work is done.
void require_writable(const std::filesystem::path& path);

/// A 64-bit FNV-1a hash in hexadecimal. It detects change; it does not resist forgery.
std::string fingerprint(std::string_view bytes);

}  // namespace gantry

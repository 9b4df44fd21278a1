#pragma once

#include "report/answer.hpp"

namespace gantry {

Answer put_in_words(const Decision& decision);

/// A header, and a row for each point of the front.
TextTable front_table(const Decision& decision);
/// A header, and a row for each chosen response, with the days that it earns within the set.
TextTable chosen_table(const Project& project, const Decision& decision);
/// The same for the others: what each would add, or why that is nothing.
TextTable unchosen_table(const Project& project, const Decision& decision);

}  // namespace gantry

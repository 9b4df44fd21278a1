#pragma once

namespace gantry {

double student_t_quantile(int degrees_of_freedom, double probability);

}  // namespace gantry

#include "search/papers/student_t.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace gantry {

double student_t_quantile(int degrees_of_freedom, double probability) {
  return boost::math::quantile(boost::math::students_t(degrees_of_freedom), probability);
}

}  // namespace gantry

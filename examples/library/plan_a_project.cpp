#include <gantry/solve.hpp>
#include <iostream>

int main(int count, char** words) try {
  if (count != 3) throw gantry::InputError("usage: plan_a_project PROJECT WEATHER");
  const gantry::Project project = gantry::read_project(words[1]);

  const gantry::Result schedule = gantry::solve(project, {.schedules = 5000});
  if (!schedule.plan.makespan) throw gantry::InputError(schedule.reason);
  std::cout << "Without weather: " << *schedule.plan.makespan << " days, "
            << gantry::check(project, schedule.plan).size() << " faults\n";

  const gantry::Options options{
      .schedules = 20'000, .weather = gantry::Weather::from_file(words[2]), .earliest_start = "2027-01-01"};
  const gantry::Result policy = gantry::solve(project, options);
  if (policy.risk)
    std::cout << "Start on " << policy.plan.start_date << "; 80% finish by " << policy.risk->p80_date << '\n';

  const gantry::Comparison both = gantry::evaluate(project, {policy.plan, schedule.plan}, {.weather = options.weather});
  std::cout << "The plain schedule, begun on 1 January, takes " << both.differences[1].makespan.mean << " days more\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

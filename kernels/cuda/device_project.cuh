#pragma once

#include <array>
#include <optional>

#include "kernels/common/simulate/position_sets.hpp"
#include "kernels/common/sweep/flow_links.hpp"
#include "kernels/common/sweep/program.hpp"
#include "kernels/cuda/simulate/simulate_launches.cuh"

namespace gantry::kernels::gpu {

/// A project and its individuals on the device.
class DeviceProject {
 public:
  /// The views lie in host memory, and their tables must outlive it.
  DeviceProject(const ProjectView& host_project, const WeatherView& host_weather)
      : host_project_(host_project), host_weather_(host_weather) {}

  void upload(DeviceContext& context) {
    Store store;
    project = host_project_;
    weather = host_weather_;
    if (!project.timed()) {
      priority = lay_out_priority(project, store);
    } else if (project.has_contention()) {
      position_sets = PositionSets::of(project, store);
      flow = FlowLayout::of(project, store);
    }
    Transfer& transfer = context.tables;
    transfer.clear();
    const auto send = [&](auto&... views) {
      const std::array sections{transfer.lay_out_tables(views)...};
      transfer.allocate();
      std::size_t next = 0;
      ((views = transfer.pack_tables(sections[next++], views)), ...);
    };
    send(project, weather, priority, position_sets, flow);
    transfer.upload(context.stream());
    context.wait();
  }

  /// The device keeps the program that was used last, since a search uses one throughout.
  const SweepProgram& program(DeviceContext& context, const SweepKind& kind) {
    if (kind_ != kind) {
      if (kind_) context.wait();
      program_ = context.program.send(programs_.of(kind), context.stream());
      kind_ = kind;
    }
    return program_;
  }

  ProjectView project;
  WeatherView weather;
  PriorityLayout priority;
  PositionSets position_sets;
  FlowLayout flow;
  PoolView pool;

 private:
  ProjectView host_project_;
  WeatherView host_weather_;
  SweepPrograms programs_{host_project_, host_weather_};
  std::optional<SweepKind> kind_;
  SweepProgram program_;
};

}  // namespace gantry::kernels::gpu

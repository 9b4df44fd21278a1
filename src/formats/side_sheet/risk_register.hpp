#pragma once

#include <map>

#include "formats/side_sheet/rule_rows.hpp"

namespace gantry {

/// Gathers the rows of risks, drivers and responses into a project. Each function throws an `InputError` with the cause
/// alone.
class RiskRegister {
 public:
  explicit RiskRegister(ProjectData& data) : data_(data) {}

  /// A row with a name under 'Risk' or 'Driver'. Rows of one name share its chance and its cost, and may each give
  /// their activities an impact of their own.
  void add_risk(const RuleRow& row, const std::vector<std::string>& activities);

  /// A row with a name under 'Response' and none under 'Risk' or 'Driver'. Rows of one name add up to one response.
  void add_response(const RuleRow& row, const std::vector<std::string>& activities);

  /// After all rows.
  void require_costs() const;

 private:
  template <class Shared>
  Shared& add_impact(const RuleRow& row, const std::string& id, const std::vector<std::string>& activities,
                     std::optional<ThreePoint> impact, std::vector<Shared>& all, ThreePoint Shared::*usual,
                     std::map<std::string, ThreePoint> Shared::*own);
  void add_mitigation(const RuleRow& row, const std::string& id, bool scales);
  Response& response_for(const RuleRow& row, const std::string& id, SideColumn cost);
  /// The first row to say a thing holds, and a later one must agree.
  void require_agreement(const RuleRow& row, const std::string& what, const std::vector<double>& values);

  ProjectData& data_;
  std::map<std::string, std::pair<std::vector<double>, std::string>> said_;  ///< The values, and their place.
};

}  // namespace gantry

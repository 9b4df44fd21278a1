#include "formats/sheets/sheet_columns.hpp"

#include "text/text.hpp"

namespace gantry {
namespace {

template <class Meaning>
Meaning look_up(const std::string& word, std::initializer_list<std::pair<Meaning, std::string_view>> table,
                Meaning otherwise) {
  for (const auto& [meaning, spellings] : table) {
    for (std::size_t at = 0; !word.empty() && (at = spellings.find(word, at)) != std::string_view::npos; ++at) {
      const std::size_t end = at + word.size();
      if ((at == 0 || spellings[at - 1] == ' ') && (end == spellings.size() || spellings[end] == ' ')) return meaning;
    }
  }
  return otherwise;
}

}  // namespace

ColumnRole role_of_heading(std::string_view heading) {
  if (heading == "#") return ColumnRole::id;
  return look_up<ColumnRole>(
      squash(without_unit(heading)),
      {{ColumnRole::id,
        "id taskid activityid jobid no nr number taskno tasknr tasknumber activityno code taskcode "
        "activitycode key ref uid uniqueid"},
       {ColumnRole::name,
        "name task taskname activity activityname job jobname title description taskdescription "
        "activitydescription step"},
       {ColumnRole::duration,
        "duration durations dur days durationdays durationindays standardduration originalduration "
        "plannedduration workdays workingdays length"},
       {ColumnRole::predecessors,
        "predecessors predecessor pred preds predecessorids predecessorid dependson depends "
        "dependencies dependency after precededby prerequisites immediatepredecessors"},
       {ColumnRole::successors, "successors successor succ succs"},
       {ColumnRole::weather,
        "weather weatherclass weathertype weathercategory weatherlimit weatherlimits "
        "weathersensitivity"},
       {ColumnRole::fixed_cost, "fixedcost fixedcosts cost costs setupcost"},
       {ColumnRole::daily_cost, "dailycost dailycosts costperday costday variablecost variablecosts dayrate dailyrate"},
       {ColumnRole::mode, "mode modeno modenumber"},
       {ColumnRole::link_type, "linktype link relation relationship relationtype relationshiptype dependencytype"},
       {ColumnRole::unsupported,
        "lag lags lagdays lead leadtime delay constraint constrainttype constraintdate deadline "
        "duedate releasedate earlieststart notbefore calendar taskcalendar resources "
        "resource resourcenames percentcomplete complete"},
       {ColumnRole::remark,
        "notes note comment comments remark remarks wbs owner responsible phase status start finish "
        "startdate finishdate enddate end outlinelevel"}},
      ColumnRole::other);
}

RowLabel label_of_row(std::string_view cell) {
  return look_up<RowLabel>(
      squash(without_unit(cell)),
      {{RowLabel::capacity, "capacity capacities available availability maxunits resourcecapacity"},
       {RowLabel::budget, "budget budgets"},
       {RowLabel::renewable, "renewable"},
       {RowLabel::payment, "payment"},
       {RowLabel::discount_rate, "dailydiscountrate"},
       {RowLabel::weather_limit, "weatherlimit weatherlimits"}},
      RowLabel::none);
}

}  // namespace gantry

#include "formats/sheets/sheet_columns.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "text/text.hpp"

namespace gantry {
namespace {

struct Spellings {
  HeadingMeaning meaning;
  std::string_view words;
};

using enum ColumnRole;

constexpr Spellings kHeadings[] = {
    {{id, 0},
     "id taskid activityid jobid taskcode vorgangsid idtache idactivite iddelactivite iddactivite idactividad "
     "iddeactividad idtarea"},
    {{id, 1},
     "no nr n number taskno tasknr tasknumber activityno code activitycode key ref rowid row rownumber nummer numero "
     "vorgangsnummer codigo"},
    {{id, 2}, "uid uniqueid einmaligenr nunique idexclusivo"},
    {{name, 0},
     "name task taskname activities activity activityname job jobname title step vorgang vorgangsname "
     "vorgangsbezeichnung aufgabe "
     "aufgabenname bezeichnung "
     "nom tache nomdelatache nomdetache activite nomdelactivite nomdactivite nombre tarea nombredetarea "
     "nombredelatarea actividad nombredeactividad nombredelaactividad"},
    {{name, 1},
     "description taskdescription activitydescription descriptionofwork primary primarycolumn beschreibung libelle "
     "descripcion"},
    {{duration, 0},
     "duration durations dur days durationdays durationindays standardduration originalduration plannedduration "
     "workdays workingdays "
     "length taskduration activityduration origdur targetdrtnhrcnt dauer ursprunglichedauer geplantedauer duree "
     "dureeinitiale dureeplanifiee duracion duracionoriginal duracionplanificada"},
    {{duration, 1},
     "mostlikely likely mostlikelyduration likelyduration estimatedduration scheduledduration atcompletionduration "
     "tage jours dias mostlikelytime expectedtime expectedduration normaltime normalduration activitytime tasktime "
     "timerequired durationmostlikely durationlikely durationmode"},
    {{duration, 2}, "time estimate estimatedtime estimateddays"},
    {{predecessors, 0},
     "predecessordetails preddetails vorgangerdetails detailsdespredecesseurs detallesdepredecesora "
     "detallesdepredecesoras"},
    {{predecessors, 1},
     "pred preds predlist predtaskid dependson depends dependencies dependency after follows precededby prerequisites "
     "prerequisite "
     "abhangigkeiten abhangigvon dependances dependde dependencias dependede"},
    {{successors, 0}, "successordetails succdetails"},
    {{successors, 1}, "succ succs succlist followedby"},
    {{weather},
     "weather weatherclass weathertype weathercategory weatherlimit weatherlimits weathersensitivity wetter "
     "wetterklasse meteo clima"},
    {{fixed_cost, 0}, "fixedcost fixedcosts setupcost festekosten coutfixe costofijo costefijo"},
    {{fixed_cost, 1}, "cost costs totalcost budgetedtotalcost kosten cout couts costo coste"},
    {{daily_cost}, "dailycost dailycosts costperday costday variablecost variablecosts dayrate dailyrate"},
    {{mode}, "mode modeno modenumber"},
    {{link_type},
     "linktype link relation relationship relationtype relationshiptype dependencytype predtype predecessortype "
     "anordnungsbeziehung beziehungsart "
     "beziehungstyp typedelien typedeliaison typederelation tipoderelacion tipodevinculo tipodedependencia"},
    {{lag, 0},
     "lag lags lagdays lagtime laghrcnt leadlag laglead predecessorlag zeitabstand abstand decalage retard posposicion "
     "desfase demora"},
    {{outline_level},
     "outlinelevel level indent indentlevel wbslevel gliederungsebene ebene niveauhierarchique niveau niveldeesquema "
     "nivel"},
    {{outline_number, 0},
     "outlinenumber outline outlineno gliederungsnummer numerohierarchique nhierarchique numerodeesquema"},
    {{outline_number, 1}, "wbs wbscode wbsid psp pspcode edt otp"},
    {{active}, "active aktiv actif activo activa"},
    {{task_mode}, "taskmode vorgangsmodus modetache mododetarea"},
    {{resource_names, 0},
     "resourcenames resources resource resourcename resourcelist rsrclist ressourcennamen ressourcen ressource "
     "nomsressources nomsdesressources ressources nombresdelosrecursos recursos recurso"},
    {{constraint_type},
     "constraint constrainttype primaryconstraint cstrtype einschrankungsart einschrankung typedecontrainte contrainte "
     "contrainteprincipale tipoderestriccion tipodedelimitacion restriccion restriccionprincipal"},
    {{constraint_date},
     "constraintdate primaryconstraintdate cstrdate einschrankungstermin einschrankungsdatum datedecontrainte "
     "datecontrainte fechaderestriccion fechadedelimitacion"},
    {{second_constraint_type}, "secondaryconstraint cstrtype2"},
    {{second_constraint_date}, "secondaryconstraintdate cstrdate2"},
    {{not_before}, "notbefore earlieststart earliestbegin releasedate startnoearlierthan startonorafter"},
    {{finish_by}, "deadline duedate finishby stichtag echeance fechalimite"},
    {{start, 0},
     "start startdate begin begindate anfang anfangsdatum beginn startdatum debut datededebut comienzo inicio "
     "fechadeinicio"},
    {{finish, 0},
     "finish finishdate enddate end ende enddatum fin datedefin fechadefin fechadefinalizacion finalizacion"},
    {{actual_start}, "actualstart actstartdate istanfang aktuelleranfang debutreel comienzoreal inicioreal"},
    {{actual_finish}, "actualfinish actenddate istende aktuellesende finreelle finreal"},
    {{remaining}, "remainingduration remaindrtnhrcnt verbleibendedauer restdauer dureerestante duracionrestante"},
    {{percent_complete},
     "percentcomplete complete completed completion progress percentdone percentagecomplete pctcomplete done "
     "durationcomplete activitycomplete abgeschlossen fortschritt acheve "
     "avancement completado progreso"},
    {{calendar},
     "calendar taskcalendar calendarname clndrid kalender vorgangskalender calendrier calendrierdestaches calendario "
     "calendariodetareas"},
    {{least},
     "min minimum durationmin mindays optimistictime durationoptimistic optimisticestimate minduration minimumduration "
     "optimistic optimisticduration bestcase optimistisch optimiste optimista"},
    {{greatest},
     "max maximum durationmax maxdays pessimistictime durationpessimistic pessimisticestimate maxduration "
     "maximumduration pessimistic pessimisticduration worstcase pessimistisch pessimiste "
     "pesimista"},
    {{distribution}, "distribution verteilung distribucion"},
    {{unbroken}, "unbroken"},
    {{remark},
     "notes note comment comments remark remarks owner responsible phase status statuscode activitystatus priority "
     "totalfloat freefloat "
     "earlystart earlyfinish latestart latefinish earlystartdate earlyfinishdate latestartdate latefinishdate es ef ls "
     "lf slack float variance critical totalslack freeslack totalfloathrcnt work baselineduration actualduration "
     "notizen remarques notas weblink "
     "taskcolor coordinator assignments"}};

bool holds_any(std::string_view word, std::string_view stems) {
  return std::ranges::any_of(split(stems, " "),
                             [&](std::string_view stem) { return word.find(stem) != std::string_view::npos; });
}

}  // namespace

HeadingMeaning meaning_of_heading(std::string_view heading) {
  if (heading == "#") return {id, 1};
  // Primavera marks the columns that it will not import.
  if (heading.starts_with("(*)")) heading.remove_prefix(3);
  const std::string word = squash_accents(without_unit(heading));
  for (const auto& [meaning, words] : kHeadings) {
    if (is_one_of(word, words)) return meaning;
  }
  for (const auto& [meaning, words] : kHeadings) {
    const bool is_plural =
        word.size() > 3 && word.ends_with('s') && is_one_of(std::string_view(word).substr(0, word.size() - 1), words);
    // A plural may as well count things, so the singular wins.
    if (is_plural && meaning.role <= duration) return {meaning.role, meaning.rank + 1};
  }
  if (holds_any(word, "count anzahl")) return {};
  // Columns such as "Unique ID Predecessors" and "Predecessor Name" repeat the links in other terms.
  const int rank = holds_any(word, "unique wbs name nom einmalig exclusiv driving") ? 2 : 1;
  if (holds_any(word, "predec preced vorganger antecedent")) return {predecessors, rank};
  if (holds_any(word, "successor successeur nachfolger sucesor")) return {successors, rank};
  for (const std::string_view stem : {"duration", "dauer", "duree", "duracion"}) {
    if (word.starts_with(stem) &&
        is_one_of(word.substr(stem.size()), "h hrs hours inhours wks weeks inweeks intagen enjours endias"))
      return {duration, 1};
  }
  return is_one_of(word, "hours weeks") ? HeadingMeaning{duration, 2} : HeadingMeaning{};
}

RowLabel label_of_row(std::string_view cell) {
  constexpr std::array<std::pair<RowLabel, std::string_view>, 6> kLabels{
      {{RowLabel::capacity,
        "capacity capacities available availability maxunits resourcecapacity kapazitat capacite capacidad"},
       {RowLabel::budget, "budget budgets"},
       {RowLabel::renewable, "renewable"},
       {RowLabel::payment, "payment"},
       {RowLabel::discount_rate, "dailydiscountrate"},
       {RowLabel::weather_limit, "weatherlimit weatherlimits"}}};
  const std::string word = squash_accents(without_unit(cell));
  for (const auto& [label, words] : kLabels) {
    if (is_one_of(word, words)) return label;
  }
  return RowLabel::none;
}

}  // namespace gantry

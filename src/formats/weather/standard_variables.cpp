#include "formats/weather/standard_variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gantry {
namespace {

enum Quantity : std::size_t { kWind, kGust, kWave, kPrecipitation, kTemperature, kQuantities };

constexpr std::array<std::pair<const char*, const char*>, kQuantities> kStandardVariables{
    {{"wind", "m/s"}, {"gust", "m/s"}, {"wave", "m"}, {"precipitation", "mm"}, {"temperature", "°C"}}};

/// To the standard unit: add, then multiply.
struct Conversion {
  Quantity quantity;
  std::string_view spellings;
  double factor, offset = 0;
};

constexpr Conversion kConversions[] = {{kWind, "ms mps ms1", 1},
                                       {kWind, "01ms", 0.1},
                                       {kWind, "kmh kph", 1 / 3.6},
                                       {kWind, "kt kts kn knot knots", 1852.0 / 3600},
                                       {kWind, "mph", 0.44704},
                                       {kWave, "m metres meters", 1},
                                       {kWave, "ft", 0.3048},
                                       {kWave, "cm", 0.01},
                                       {kPrecipitation, "mm mmday mmhour millimetres millimeters", 1},
                                       {kPrecipitation, "01mm", 0.1},
                                       {kPrecipitation, "in inday inhour inch inches", 25.4},
                                       {kPrecipitation, "m", 1000},
                                       {kTemperature, "c degc degreec celsius", 1},
                                       {kTemperature, "01c", 0.1},
                                       {kTemperature, "f degf", 1 / 1.8, -32},
                                       {kTemperature, "k", 1, -273.15}};

/// Headings are squashed, and stand best first. With no unit, the heading must give one.
struct Source {
  std::string_view headings, unit;
};

struct KnownLayout {
  const char* name;
  /// It is this layout if it has any of these headings, or all of a group that + joins. No other publisher uses them.
  std::string_view signature;
  std::array<Source, kQuantities> sources;
};

/// Where signatures overlap, the narrower stands first.
constexpr KnownLayout kKnownLayouts[] = {
    {"GSODR",
     "mxspd+yday mxspd+stnid mxspd+ifog",
     {{{"wdsp", "m/s"}, {"gust", "m/s"}, {}, {"prcp", "mm"}, {"temp", "°C"}}}},
    {"NOAA GSOD", "mxspd frshtt", {{{"wdsp", "kt"}, {"gust", "kt"}, {}, {"prcp", "in"}, {"temp", "°F"}}}},
    {"NOAA ISD", "wnd", {{{"wnd", "0.1 m/s"}, {"oc1", "0.1 m/s"}, {}, {"aa1", "0.1 mm"}, {"tmp", "0.1 °C"}}}},
    {"NOAA ISD-Lite",
     "windspeedrate",
     {{{"windspeedrate", "0.1 m/s"}, {}, {}, {"rain1h", "0.1 mm"}, {"airtemperature", "0.1 °C"}}}},
    {"NOAA LCD",
     "hourlywindspeed",
     {{{"hourlywindspeed", "mph"},
       {"hourlywindgustspeed", "mph"},
       {},
       {"hourlyprecipitation", "in"},
       {"hourlydrybulbtemperature", "°F"}}}},
    {"NOAA LCD, metric",
     "hourlywindspeed",
     {{{"hourlywindspeed", "m/s"},
       {"hourlywindgustspeed", "m/s"},
       {},
       {"hourlyprecipitation", "mm"},
       {"hourlydrybulbtemperature", "°C"}}}},
    {"Meteostat",
     "wpgt wspd+tavg wspd+coco wspd+prcp+tsun",
     {{{"wspd", "km/h"}, {"wpgt", "km/h"}, {}, {"prcp", "mm"}, {"tavg temp", "°C"}}}},
    {"GHCN-Daily",
     "prcp awnd tavg tmax",
     {{{"awnd", "0.1 m/s"}, {"wsfg wsf5", "0.1 m/s"}, {}, {"prcp", "0.1 mm"}, {"tavg", "0.1 °C"}}}},
    {"METAR archive", "sknt tmpf p01i", {{{"sknt", "kt"}, {"gust", "kt"}, {}, {"p01i", "in"}, {"tmpf", "°F"}}}},
    {"NDBC buoy",
     "wvht wspd+gst+atmp wspd+gst+mm wspd+wdir+mm+hh wspd+wd+mm+hh",
     {{{"wspd", "m/s"}, {"gst", "m/s"}, {"wvht", "m"}, {}, {"atmp", "°C"}}}},
    {"DWD",
     "messdatum",
     {{{"fm f ff ff10", "m/s"}, {"fx fx911 fx10", "m/s"}, {}, {"rsk r1 rs", "mm"}, {"tmk tttu tt10", "°C"}}}},
    {"KNMI",
     "stn+yyyymmdd",
     {{{"fg fh", "0.1 m/s"}, {"fxx fx", "0.1 m/s"}, {}, {"rh rd", "0.1 mm"}, {"tg t", "0.1 °C"}}}},
    {"Météo-France", "numposte", {{{"ffm ff", "m/s"}, {"fxi fxi3s", "m/s"}, {}, {"rr rr1", "mm"}, {"tm t", "°C"}}}},
    {"Met Éireann",
     "ind+wdsp ind+rain ind+maxtp",
     {{{"wdsp", "kt"}, {"hg", "kt"}, {}, {"rain", "mm"}, {"temp", "°C"}}}},
    {"SMHI",
     "kvalitet",
     {{{"vindhastighet", "m/s"},
       {"byvind", "m/s"},
       {"signifikantvaghojd vaghojd", "m"},
       {"nederbordsmangd", "mm"},
       {"lufttemperatur", "°C"}}}},
    {"Environment Canada",
     "climateidentifier",
     {{{"windspeed", "km/h"},
       {"speedmaxgust", "km/h"},
       {},
       {"totalprecipitation precipamount", "mm"},
       {"meantemperature temp", "°C"}}}},
    {"NASA POWER",
     "ws10m ws2m ws50m prectotcorr prectot doy+t2m",
     {{{"ws10m", "m/s"}, {}, {}, {"prectotcorr prectot", "mm"}, {"t2m", "°C"}}}},
    {"ERA5",
     "validtime u10+v10 swh",
     {{{"si10", "m/s"}, {"i10fg fg10", "m/s"}, {"swh", "m"}, {"tp", "m"}, {"t2m", "K"}}}},
    {"FMI",
     "year+m+d+timezone observationstation aikavyohyke havaintoasema puuskanopeus",
     {{{"windspeed averagewindspeed tuulennopeus keskituulennopeus"},
       {"gustspeed maximumgustspeed puuskanopeus kovinpuuska"},
       {},
       {"precipitationamount precipitation sademaara"},
       {"airtemperature averagetemperature ilmanlampotila lampotilankeskiarvo ilmankeskilampotila"}}}},
    {"INMET",
     "horautc datamedicao ventorajadamaxima ventovelocidadehoraria",
     {{{"ventovelocidadehoraria ventovelocidademediadiariaaut ventovelocidademediadiaria velvento"},
       {"ventorajadamaxima ventorajadamaximadiariaaut rajvento"},
       {},
       {"precipitacaototalhorario precipitacaototaldiarioaut precipitacaototaldiario chuva"},
       {"temperaturadoarbulbosecohoraria temperaturamediadiariaaut temperaturamediacompensadadiaria tempins"}}}},
    // Environment Canada, the Bureau of Meteorology, Open-Meteo, and any table whose headings are as plain.
    {"",
     "",
     {{{"wind windspeed windspd vitduvent windspeed10m windspeed10mmean windspeed10mmax 3pmwindspeed"},
       {"gust windgust spdofmaxgust vitrafmax speedofmaximumwindgust windgusts10m windgusts10mmax"},
       {"wave waveheight waveheightmax significantwaveheight"},
       {"precipitation precipitationsum totalprecip preciptot precipamount hauteurdeprecip rainfall rainfallamount "
        "rain"},
       {"temperature temp meantemp tempmoy airtemperature temperature2m temperature2mmean"}}}}};

std::string bare_heading(std::string_view heading) { return squash_accents(without_unit(heading)); }

/// The first with numbers alone, or else the first with a fault, which a limit that needs it then reports.
WeatherVariable* column_among(WeatherRecord& record, std::string_view headings) {
  WeatherVariable* faulty = nullptr;
  for (const std::string_view heading : split(headings, " ")) {
    for (WeatherVariable& variable : record.variables) {
      if (variable.kind != VariableKind::column || bare_heading(variable.name) != heading) continue;
      if (variable.fault.empty()) return &variable;
      if (faulty == nullptr) faulty = &variable;
    }
  }
  return faulty;
}

/// Several publishers offer the same headings in other units too, and those have decimals where these have none.
bool has_its_own_units(const KnownLayout& layout, WeatherRecord& record) {
  const std::string_view name = layout.name;
  const auto is_whole = [&](const Source& source) {
    const WeatherVariable* column = column_among(record, source.headings);
    return column == nullptr || std::ranges::all_of(column->values, [](double value) {
             return std::isnan(value) || value == std::floor(value);
           });
  };
  const auto greatest = [&](std::string_view headings) {
    const WeatherVariable* column = column_among(record, headings);
    return column == nullptr ? NAN : range_of(*column).second;
  };
  if (name == "NOAA LCD") return is_whole(layout.sources[kWind]);
  if (name == "NOAA ISD") return record.has_packed_cells;
  // Other reanalyses share its headings, and give rain in mm or temperatures in °C.
  constexpr double kMostRainInMetres = 0.5, kLeastKelvin = 150;
  if (name == "ERA5") return !(greatest("tp") > kMostRainInMetres) && !(greatest("t2m") < kLeastKelvin);
  if (name == "GHCN-Daily") {
    // NOAA also sells these columns in °F and inches, and other publishers use the headings.
    constexpr double kHottestFahrenheit = 135;
    const bool has_tenths = greatest("prcp") > 0 || greatest("awnd") > 0 || greatest("wsfg wsf5") > 0 ||
                            greatest("tavg tmax") > kHottestFahrenheit;
    const bool is_noaas = std::ranges::any_of(record.variables, [](const WeatherVariable& variable) {
      return is_one_of(variable.name, "PRCP AWND TAVG TMAX");
    });
    if (!has_tenths || !is_noaas) return false;
  }
  return (name != "GHCN-Daily" && name != "KNMI") || std::ranges::all_of(layout.sources, is_whole);
}

bool has_signature(const Row& header, std::string_view signature) {
  const auto has = [&](std::string_view heading) {
    return std::ranges::count(header.cells, heading, bare_heading) > 0;
  };
  return std::ranges::any_of(split(signature, " "),
                             [&](std::string_view group) { return std::ranges::all_of(split(group, "+"), has); });
}

/// NASA POWER offers several units under the same headings, and says above the table which it gave.
void take_stated_units(std::string_view text, WeatherRecord& record) {
  constexpr std::size_t kLongestPreamble = 20'000;
  const std::size_t end = text.substr(0, kLongestPreamble).find("-END HEADER-");
  for (text = text.substr(0, end == std::string_view::npos ? 0 : end); !text.empty();) {
    const std::string_view line = trim(take_line(text));
    const std::size_t open = line.rfind('(');
    const std::size_t close = line.rfind(')');
    WeatherVariable* column = column_among(record, squash(line.substr(0, line.find(' '))));
    if (column != nullptr && open < close && close != std::string_view::npos)
      column->unit = line.substr(open + 1, close - open - 1);
  }
}

/// ERA5-Land counts rain up through each day, from the hour that ends at 01:00. Turns such totals into each row's own.
void undo_running_totals(const std::vector<std::int64_t>& minutes, std::vector<double>& rain) {
  constexpr double kRoundingInMm = 0.01;
  constexpr int kWetRowsToTell = 24;
  const auto continues = [&](std::size_t row) {
    return (minutes[row] - 1) / kMinutesPerDay == (minutes[row - 1] - 1) / kMinutesPerDay;
  };
  int wet_rows = 0;
  for (std::size_t row = 1; row < rain.size(); ++row) {
    if (!continues(row)) continue;
    if (rain[row] < rain[row - 1] - kRoundingInMm) return;
    wet_rows += rain[row - 1] > kRoundingInMm ? 1 : 0;
  }
  if (wet_rows < kWetRowsToTell) return;
  for (std::size_t row = rain.size() - 1; row > 0; --row) {
    if (continues(row)) rain[row] = std::fdim(rain[row], rain[row - 1]);
  }
}

/// Makes rain the amount of its own row, where the publisher gives it otherwise.
void settle_rain(const WeatherRecord& record, std::string_view unit, std::vector<double>& rain) {
  if (record.layout == "ERA5") undo_running_totals(record.minutes, rain);
  if (record.layout != "NASA POWER" || !unit.ends_with("/day")) return;
  const double days_a_row = 1.0 * usual_step(record.minutes) / kMinutesPerDay;
  for (double& amount : rain) amount *= days_a_row;
}

void add_standard(Quantity quantity, const Source& source, WeatherRecord& record) {
  const auto [name, unit] = kStandardVariables[quantity];
  const std::string full_name = fmt::format("{} ({})", name, unit);
  WeatherVariable* column = column_among(record, source.headings);
  if (column == nullptr || std::ranges::count(record.variables, full_name, &WeatherVariable::name) > 0) return;
  if (column->unit.empty()) column->unit = source.unit;
  const auto* const conversion = std::ranges::find_if(kConversions, [&](const Conversion& entry) {
    return entry.quantity == (quantity == kGust ? kWind : quantity) &&
           is_one_of(squash_accents(column->unit), entry.spellings);
  });
  if (conversion == std::end(kConversions)) return;
  std::vector<double> values = column->values;
  for (double& value : values) {
    value = (value + conversion->offset) * conversion->factor;
    // A trace of rain is written as -1.
    if (quantity == kPrecipitation && value < 0) value = 0;
  }
  if (quantity == kPrecipitation) settle_rain(record, column->unit, values);
  record.variables.push_back({full_name, std::move(values), column->fault, unit, VariableKind::standard});
}

/// ERA5 gives the wind as its eastward and northward parts.
void add_wind_from_parts(WeatherRecord& record) {
  const WeatherVariable* east = column_among(record, "u10");
  const WeatherVariable* north = column_among(record, "v10");
  if (east == nullptr || north == nullptr || column_among(record, "si10") != nullptr) return;
  const std::string fault = east->fault.empty() ? north->fault : east->fault;
  std::vector<double> speeds(fault.empty() ? east->values.size() : 0);
  for (std::size_t row = 0; row < speeds.size(); ++row) speeds[row] = std::hypot(east->values[row], north->values[row]);
  record.variables.push_back({"wind (m/s)", std::move(speeds), fault, "m/s", VariableKind::standard});
}

}  // namespace

void add_standard_variables(const Text& text, const Row& header, WeatherRecord& record) {
  for (WeatherVariable& variable : record.variables) {
    const std::vector<std::string_view> units =
        split(std::string_view(variable.name).substr(without_unit(variable.name).size()), "()[]");
    if (!units.empty()) variable.unit = units.front() == "AUT" ? units.back() : units.front();
  }
  take_stated_units(text.content, record);
  add_wind_from_parts(record);
  for (const KnownLayout& layout : kKnownLayouts) {
    if (!layout.signature.empty() &&
        (!record.layout.empty() || !has_signature(header, layout.signature) || !has_its_own_units(layout, record)))
      continue;
    if (record.layout.empty()) record.layout = layout.name;
    for (std::size_t quantity = 0; quantity < kQuantities; ++quantity)
      add_standard(static_cast<Quantity>(quantity), layout.sources[quantity], record);
  }
}

}  // namespace gantry

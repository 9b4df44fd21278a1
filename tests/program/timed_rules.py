"""The rules for links, calendars and dates, hour by hour. It shares no code with Gantry."""

from datetime import datetime, timedelta

START = datetime(2027, 3, 1)
HOURS = 24 * 200
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def hour_of(text, day_ends=False):
    hours = (datetime.fromisoformat(text) - START) // timedelta(hours=1)
    return hours + 24 * (day_ends and "T" not in text)


def working_hours(calendar):
    hours = []
    for day in range(-28, HOURS // 24):
        date = START + timedelta(days=day)
        if WEEKDAYS[date.weekday()] in calendar["workdays"] and str(date.date()) not in calendar["holidays"]:
            for shift in calendar["hours"]:
                first, end = int(shift[:2]), int(shift[6:8])
                hours += range(24 * day + first, 24 * day + end + 24 * (end <= first))
    return hours


class Rules:
    def __init__(self, project):
        self.project = project
        self.activities = {activity["id"]: activity for activity in project["activities"]}
        calendars = {calendar["id"]: working_hours(calendar) for calendar in project["calendars"]}
        self.hours = {name: calendars[activity["calendar"]] for name, activity in self.activities.items()}

    def worked(self, name, moment):
        return sum(hour < moment for hour in self.hours[name])

    def finish(self, name, start):
        hours = self.hours[name]
        return hours[hours.index(start) + int(self.activities[name]["duration"][:-1]) - 1] + 1

    def keeps_links(self, name, times):
        activity, (start, finish) = self.activities[name], times[name]
        for link in activity["predecessors"]:
            moment, lag = times[link["id"]][link["type"][0] == "F"], int(link["lag"][:-1])
            if lag:
                moment = self.hours[link["id"]][self.worked(link["id"], moment) + lag - (lag > 0)] + (lag > 0)
            if self.worked(name, times[name][link["type"][1] == "F"]) < self.worked(name, moment):
                return False
        least_finish = hour_of(activity.get("finish_not_before", "2027-01-01"), day_ends=True)
        least_start = hour_of(activity.get("not_before", "2027-03-01"))
        return start >= least_start and self.worked(name, finish) >= self.worked(name, least_finish)

    def fits(self, name, times):
        (resource,) = self.project["resources"]
        for hour in range(*times[name]):
            capacities = [change["capacity"] for change in resource["changes"] if hour_of(change["from"]) <= hour]
            running = [other for other, (start, finish) in times.items() if start <= hour < finish]
            if (
                sum(self.activities[other]["demands"]["crew"] for other in running)
                > [resource["capacity"], *capacities][-1]
            ):
                return False
        return True

    def check(self, result, resources=True):
        """Returns the makespan in hours."""
        times = {row["id"]: (hour_of(row["start_time"]), hour_of(row["finish_time"])) for row in result["activities"]}
        for name, (start, finish) in times.items():
            assert finish == self.finish(name, start), name
            assert self.keeps_links(name, times), name
            assert not resources or self.fits(name, times), name
        return max(finish for _, finish in times.values())

    def beats(self, makespan, times, in_link_order=False):
        """Whether any starts at all for the activities not yet in `times` finish before `makespan`."""
        if len(times) == len(self.activities):
            return True
        name = list(self.activities)[len(times)]
        links = self.activities[name]["predecessors"] if in_link_order else []
        first = max((times[link["id"]][0] for link in links), default=0)
        for start in self.hours[name]:
            if first <= start < makespan and self.finish(name, start) < makespan:
                more = times | {name: (start, self.finish(name, start))}
                if self.keeps_links(name, more) and self.fits(name, more) and self.beats(makespan, more, in_link_order):
                    return True
        return False

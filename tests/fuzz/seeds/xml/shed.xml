<?xml version="1.0" encoding="UTF-8"?>
<Project xmlns="http://schemas.microsoft.com/project">
  <Title>A made-up café</Title><StartDate>2027-03-01T08:00:00</StartDate><CalendarUID>1</CalendarUID>
  <Calendars>
    <Calendar><UID>1</UID><Name>Standard</Name><Exceptions><Exception>
      <TimePeriod><FromDate>2027-01-01T00:00:00</FromDate><ToDate>2027-12-31T23:59:00</ToDate></TimePeriod>
      <Type>5</Type><Period>1</Period><MonthItem>6</MonthItem><MonthPosition>0</MonthPosition><DayWorking>0</DayWorking>
    </Exception></Exceptions></Calendar>
    <Calendar><UID>2</UID><Name>Mason</Name><BaseCalendarUID>1</BaseCalendarUID>
      <WeekDays><WeekDay><DayType>2</DayType><DayWorking>0</DayWorking></WeekDay></WeekDays></Calendar>
  </Calendars>
  <Tasks>
    <Task><UID>1</UID><Name>Ground</Name><OutlineLevel>1</OutlineLevel><Summary>1</Summary></Task>
    <Task><UID>2</UID><Name>Dig</Name><OutlineLevel>2</OutlineLevel><Duration>PT24H0M0S</Duration>
      <EarlyFinish>2027-03-04T17:00:00</EarlyFinish></Task>
    <Task><UID>3</UID><Name>Drain</Name><OutlineLevel>2</OutlineLevel><Duration>PT4H0M0S</Duration>
      <EarlyFinish>2027-03-02T17:00:00</EarlyFinish>
      <PredecessorLink><PredecessorUID>2</PredecessorUID><Type>3</Type><LinkLag>50</LinkLag><LagFormat>19</LagFormat></PredecessorLink></Task>
    <Task><UID>4</UID><Name>Dropped</Name><Active>0</Active><OutlineLevel>1</OutlineLevel><Duration>PT80H0M0S</Duration>
      <PredecessorLink><PredecessorUID>1</PredecessorUID></PredecessorLink></Task>
    <Task><UID>5</UID><Name>Walls</Name><OutlineLevel>1</OutlineLevel><Duration>PT16H0M0S</Duration>
      <EarlyFinish>2027-03-09T17:00:00</EarlyFinish>
      <PredecessorLink><PredecessorUID>4</PredecessorUID></PredecessorLink></Task>
    <Task><UID>6</UID><Name>Cure</Name><OutlineLevel>1</OutlineLevel><Duration>PT96H0M0S</Duration><DurationFormat>8</DurationFormat>
      <EarlyFinish>2027-03-13T17:00:00</EarlyFinish>
      <PredecessorLink><PredecessorUID>5</PredecessorUID></PredecessorLink></Task>
  </Tasks>
  <Resources><Resource><UID>1</UID><Name>Mason</Name><MaxUnits>1</MaxUnits><CalendarUID>2</CalendarUID></Resource></Resources>
  <Assignments><Assignment><TaskUID>5</TaskUID><ResourceUID>1</ResourceUID><Units>0.5</Units></Assignment></Assignments>
</Project>

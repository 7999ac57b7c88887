namespace BidOrleans.Accounting;

/// <summary>The days of a time zone, which are not all 24 hours long.</summary>
internal sealed class LocalDays(string timeZone)
{
    /// <summary>Every zone's days begin on a quarter of an hour.</summary>
    public const long QuarterHour = 15 * 60_000;
    public const long Day = 96 * QuarterHour;

    private readonly TimeZoneInfo zone = FindZone(timeZone)
        ?? throw new TimeZoneNotFoundException($"This machine has no data for the time zone {timeZone}.");
    private Period today;
    private Period yesterday;

    public string TimeZone => timeZone;

    /// <summary>
    /// Whether .NET finds a name in other capitals depends on what it was asked before, so that is not left to it.
    /// </summary>
    public static TimeZoneInfo? FindZone(string? name)
    {
        if (string.IsNullOrEmpty(name))
            return null;
        if (TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone))
            return zone;
        return TimeZoneInfo
            .GetSystemTimeZones(skipSorting: true)
            .FirstOrDefault(known => known.Id.Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>How far the local clock is ahead of UTC.</summary>
    public long OffsetAt(long time) =>
        (long)zone.GetUtcOffset(DateTimeOffset.FromUnixTimeMilliseconds(time)).TotalMilliseconds;

    public Period DayOf(long time)
    {
        if (today.Contains(time))
            return today;
        today = Find(time);
        yesterday = Find(today.Start - 1);
        return today;
    }

    public Period DayBefore(long time)
    {
        DayOf(time);
        return yesterday;
    }

    /// <summary>Some zones skip or repeat midnight itself, so this walks to where the date changes.</summary>
    private Period Find(long time)
    {
        var date = DateOf(time);
        var start = (long)Math.Floor((double)time / QuarterHour) * QuarterHour;
        var end = start;
        while (DateOf(start - QuarterHour) == date)
            start -= QuarterHour;
        while (DateOf(end) == date)
            end += QuarterHour;
        return new(start, end);
    }

    private long DateOf(long time) => (long)Math.Floor((double)(time + OffsetAt(time)) / Day);
}

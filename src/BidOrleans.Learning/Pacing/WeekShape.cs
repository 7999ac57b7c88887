namespace BidOrleans.Learning.Pacing;

/// <summary>
/// Fits a week's traffic as one shape of the day, times a factor for each day of the week from Monday on.
/// </summary>
internal static class WeekShape
{
    private const int Days = 7;
    private const int Slots = TrafficCurve.SlotsPerDay;
    private const int Saturday = 5;
    private const int Rounds = 4;

    /// <summary>
    /// A day is taken to be like the last of its kind, with the weight of this many of its half hours.
    /// </summary>
    private const double PriorSlots = 2;

    /// <summary>A day that has never been seen may be a lull, so a little less is expected of it.</summary>
    public const double ShareOfUnseen = 0.9;

    /// <summary>A half hour is never expected to have less than this share of the mean.</summary>
    private const double LeastShare = 0.02;

    /// <param name="cells">What has been seen of each half hour of the week, or NaN.</param>
    /// <param name="today">The day of the week.</param>
    /// <param name="firstWeekend">
    /// What is expected of a weekend before one has been seen, as a share of a weekday.
    /// </param>
    /// <param name="week">Takes what is expected of each half hour.</param>
    public static void Fit(ReadOnlySpan<double> cells, int today, double firstWeekend, Span<double> week)
    {
        Span<double> hours = stackalloc double[Slots];
        Span<double> days = stackalloc double[Days];
        days.Fill(1);
        var mean = 1.0;
        for (var round = 0; round < Rounds; round++)
        {
            mean = FitHours(cells, days, hours);
            FitDays(cells, hours, mean, today, firstWeekend, days);
        }

        for (var slot = 0; slot < week.Length; slot++)
            week[slot] = Math.Max(days[slot / Slots] * hours[slot % Slots], LeastShare * mean);
    }

    /// <summary>A half hour that has not been seen on any day gets the mean, which is returned.</summary>
    private static double FitHours(ReadOnlySpan<double> cells, ReadOnlySpan<double> days, Span<double> hours)
    {
        var total = 0.0;
        var known = 0;
        for (var hour = 0; hour < Slots; hour++)
        {
            var seen = 0.0;
            var expected = 0.0;
            for (var day = 0; day < Days; day++)
            {
                var cell = cells[(day * Slots) + hour];
                seen += double.IsNaN(cell) ? 0 : cell;
                expected += double.IsNaN(cell) ? 0 : days[day];
            }

            hours[hour] = seen / expected;
            total += expected > 0 ? hours[hour] : 0;
            known += expected > 0 ? 1 : 0;
        }

        var mean = total > 0 ? total / known : 1;
        foreach (ref var hour in hours)
            hour = double.IsNaN(hour) ? mean : hour;
        return mean;
    }

    /// <summary>Goes from six days ago to today, and then on through those that have never been seen.</summary>
    private static void FitDays(
        ReadOnlySpan<double> cells,
        ReadOnlySpan<double> hours,
        double mean,
        int today,
        double firstWeekend,
        Span<double> days
    )
    {
        Span<double> lastOfKind = [double.NaN, double.NaN];
        Span<bool> isSeen = stackalloc bool[Days];
        var last = 1.0;
        for (int day = (today + 1) % Days, count = 0; count < Days; day = (day + 1) % Days, count++)
        {
            ref var like = ref lastOfKind[day < Saturday ? 0 : 1];
            var expected = PriorSlots * mean;
            var seen = expected * (double.IsNaN(like) ? last : like);
            for (var hour = 0; hour < Slots; hour++)
            {
                var cell = cells[(day * Slots) + hour];
                isSeen[day] |= !double.IsNaN(cell);
                seen += double.IsNaN(cell) ? 0 : cell;
                expected += double.IsNaN(cell) ? 0 : hours[hour];
            }

            isSeen[day] |= day == today;
            if (isSeen[day])
                days[day] = like = last = seen / expected;
        }

        for (var day = 0; day < Days; day++)
        {
            var like = lastOfKind[day < Saturday ? 0 : 1];
            var ofUnknownKind = (day < Saturday ? ShareOfUnseen : firstWeekend) * last;
            if (!isSeen[day])
                days[day] = double.IsNaN(like) ? ofUnknownKind : ShareOfUnseen * like;
        }
    }
}

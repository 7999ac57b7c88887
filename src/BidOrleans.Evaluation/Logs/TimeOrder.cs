using System.Globalization;

namespace BidOrleans.Evaluation.Logs;

/// <summary>Checks that times do not go back. 01/02/2024 can be read two ways, and rows are in order if either way says so.</summary>
internal sealed class TimeOrder
{
    private static readonly DateTimeFormatInfo DayFirst = new()
    {
        ShortDatePattern = "dd/MM/yyyy",
        MonthDayPattern = "dd MMMM",
    };

    private readonly Reading[] readings = [new(), new()];
    private string last = "";

    public string? Warning(string unit) =>
        readings.MinBy(reading => (reading.Unread, reading.Backward))! switch
        {
            { Backward: > 0 } reading =>
                $"{reading.Backward:N0} rows are out of time order, first at {unit} {reading.FirstBackward}. Rows are taken as they stand, so the bidder learns from its future. Sort the log.",
            { Unread: > 0 } reading =>
                $"{reading.Unread:N0} times could not be read, first at {unit} {reading.FirstUnread}, so their order was not checked.",
            _ => null,
        };

    public void Add(string cell, long line)
    {
        if (cell == last || NumberText.IsMissing(cell))
            return;
        last = cell;
        var monthFirst = ParseIso(cell) ?? Parse(cell, DateTimeFormatInfo.InvariantInfo);
        readings[0].Add(monthFirst, line);
        readings[1]
            .Add(
                cell.Length > 4 && !cell.AsSpan(0, 4).ContainsAnyExceptInRange('0', '9')
                    ? monthFirst
                    : Parse(cell, DayFirst),
                line
            );
    }

    /// <summary>The commonest form, such as 2026-03-02T14:00:05Z, which the general parser is slow to read.</summary>
    private static double? ParseIso(string cell)
    {
        if (cell is not [_, _, _, _, '-', _, _, '-', _, _, 'T', _, _, ':', _, _, ':', _, _, 'Z'])
            return null;
        var isRead = DateTimeOffset.TryParseExact(
            string.Concat(cell.AsSpan(..^1), ".0000000Z"),
            "O",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var time
        );
        return isRead ? time.ToUnixTimeMilliseconds() : null;
    }

    private static double Parse(string cell, DateTimeFormatInfo format) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var count) ? count
        : DateTimeOffset.TryParse(
            cell.Replace(" UTC", "Z", StringComparison.Ordinal),
            format,
            DateTimeStyles.AssumeUniversal,
            out var time
        )
            ? time.ToUnixTimeMilliseconds()
        : NumberText.Parse(cell, isPrice: false).WithComma;

    private sealed class Reading
    {
        private double previous = double.NegativeInfinity;

        public long Unread { get; private set; }

        public long Backward { get; private set; }

        public long? FirstUnread { get; private set; }

        public long? FirstBackward { get; private set; }

        public void Add(double time, long line)
        {
            if (double.IsNaN(time))
                (Unread, FirstUnread) = (Unread + 1, FirstUnread ?? line);
            else if (time < previous)
                (Backward, FirstBackward) = (Backward + 1, FirstBackward ?? line);
            previous = double.IsNaN(time) ? previous : time;
        }
    }
}

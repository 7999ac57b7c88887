namespace BidOrleans.Learning;

/// <summary>
/// What a campaign may spend, and when. It needs a <see cref="Total"/>, a <see cref="Daily"/> or both.
/// </summary>
public sealed record Budget
{
    internal const string Surplus = "surplus";
    internal const string Value = "value";
    internal const string Price = "price";
    internal const string Expected = "expected";

    /// <summary>
    /// The most to spend on bids made from <see cref="Start"/> on. With no <see cref="End"/> it is a cap, and is not
    /// paced.
    /// </summary>
    public double? Total { get; init; }

    /// <summary>The most to spend on the bids of one day in the <see cref="TimeZone"/>.</summary>
    public double? Daily { get; init; }

    /// <summary>No bid is made before this. By default the campaign bids at once.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>No bid is made from this on. By default the campaign does not end.</summary>
    public DateTimeOffset? End { get; init; }

    /// <summary>
    /// An IANA name, such as <c>America/New_York</c>. It is kept as the zone itself spells it. Default <c>UTC</c>.
    /// </summary>
    public string TimeZone
    {
        get;
        init => field = LocalDays.FindZone(value)?.Id ?? value;
    } = "UTC";

    /// <summary>
    /// <c>surplus</c> (the default) earns the most surplus, and spends less if no more is worth buying. <c>value</c>
    /// spends the whole budget on the most value.
    /// </summary>
    public string Objective { get; init; } = Surplus;

    /// <summary>
    /// What a bid holds until its outcome comes. <c>price</c> (the default) holds all of it, so spend never passes the
    /// budget. <c>expected</c> holds what it is likely to cost, which spends more where wins are few and notices slow,
    /// and may pass the budget by a few percent if prices collapse.
    /// </summary>
    public string Reserve { get; init; } = Price;

    /// <summary>No limit and no flight, for a campaign that is paced by a target return alone.</summary>
    internal static Budget None { get; } = new();

    internal static string[] Objectives => [Surplus, Value];

    internal static string[] Reserves => [Price, Expected];

    internal bool HasLimit => Total is not null || Daily is not null;

    /// <summary>The flight, in Unix milliseconds.</summary>
    internal Period Flight => new(Start?.ToUnixTimeMilliseconds() ?? 0, End?.ToUnixTimeMilliseconds() ?? long.MaxValue);

    internal SpendingLimits Limits => new(Total, Daily, Flight, ReservesExpected: Reserve == Expected);

    internal bool IsPaced => Daily is not null || End is not null;

    internal void Validate()
    {
        if (!HasLimit)
            throw new InvalidInputException("budget", "needs a total, a daily amount or both");
        CheckAmount("budget.total", Total);
        CheckAmount("budget.daily", Daily);
        CheckTime("budget.start", Start);
        CheckTime("budget.end", End);
        if (End <= Start)
            throw new InvalidInputException("budget.end", "must be after the start");
        if (LocalDays.FindZone(TimeZone) is null)
            throw new InvalidInputException("budget.timeZone", "must be an IANA time zone, such as America/New_York");
        if (!Objectives.Contains(Objective))
            throw new InvalidInputException("budget.objective", $"must be {Surplus} or {Value}");
        if (!Reserves.Contains(Reserve))
            throw new InvalidInputException("budget.reserve", $"must be {Price} or {Expected}");
    }

    private static void CheckAmount(string field, double? amount)
    {
        if (amount is not (null or (> 0 and <= Learning.Limits.MaxPrice)))
            throw new InvalidInputException(field, $"must be above 0 and at most {Learning.Limits.MaxPrice:0e0}");
    }

    private static void CheckTime(string field, DateTimeOffset? time)
    {
        if (time?.UtcDateTime.Year is < 1970 or > 9000)
            throw new InvalidInputException(field, "must be in the years 1970 to 9000");
    }
}

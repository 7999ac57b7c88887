using BidOrleans.Evaluation.Budgets;

namespace BidOrleans.Evaluation.Scoring;

/// <summary>The results of one run.</summary>
internal sealed record Comparison(
    IAuctionSource Source,
    Survey Survey,
    Feedback Feedback,
    long Seed,
    List<Scorecard> Policies,
    Yardsticks Yardsticks
)
{
    public long SkippedRows { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null if there was no budget.</summary>
    public BudgetRun? Budget { get; init; }

    public string FeedbackName => Feedback.ToString().ToLowerInvariant();

    /// <summary>The yardsticks know of no budget, so under one the outside pacers take their place.</summary>
    public IEnumerable<Scorecard> Cards =>
        [.. Policies, .. Budget?.Baselines ?? [Yardsticks.FixedFactor, Yardsticks.FullValue]];

    private Scorecard? Clairvoyant => Budget is null ? Yardsticks.Clairvoyant : null;

    /// <summary>Enough digits to compare by, at any scale.</summary>
    public static string Amount(double amount) =>
        Math.Abs(amount) switch
        {
            >= 1000 or 0 => $"{amount:N0}",
            >= 10 => $"{amount:N1}",
            _ => $"{amount:G3}",
        };

    public static string Percent(double? share) => share is null ? "-" : $"{100 * share:0.0}%";

    public Result ResultOf(Scorecard card) =>
        new(
            card.Name,
            card.Surplus,
            Share(card.Surplus, Survey.HindsightSurplus),
            (double)card.Wins / card.Auctions,
            card.Spend,
            card.Bids,
            card.Wins,
            Clairvoyant?.ExpectedSurplus - card.ExpectedSurplus,
            Share(card.ExpectedSurplus, Clairvoyant?.ExpectedSurplus),
            card.Note,
            card.Calibration()
        );

    /// <summary>A row for each of the <see cref="Cards"/>.</summary>
    public TextTable Table()
    {
        List<(string Heading, Func<Result, string> Cell)> columns =
        [
            ("Policy", result => result.Policy),
            ("Surplus", result => Amount(result.Surplus)),
            Budget is null
                ? ("Of hindsight", result => Percent(result.ShareOfHindsight))
                : ("Value won", result => Amount(result.Value)),
            ("Win rate", result => Percent(result.WinRate)),
            ("Spend", result => Amount(result.Spend)),
        ];
        if (Budget is not null)
            columns.Add(("Of budget", result => Percent(result.Spend / Budget.Amount)));
        if (Clairvoyant is not null)
        {
            columns.Add(("Regret", result => Amount(result.Regret!.Value)));
            columns.Add(("Of clairvoyant", result => Percent(result.ShareOfClairvoyant)));
        }

        return TextTable.Of(Cards.Select(ResultOf), columns);
    }

    private static double? Share(double part, double? whole) => whole > 0 ? part / whole : null;
}

/// <summary>One line of the table. Regret and the clairvoyant's share compare expected surplus, so luck plays no part in them.</summary>
internal sealed record Result(
    string Policy,
    double Surplus,
    double? ShareOfHindsight,
    double WinRate,
    double Spend,
    long Bids,
    long Wins,
    double? Regret,
    double? ShareOfClairvoyant,
    string? Model,
    List<Decile> Calibration
)
{
    public double Value => Spend + Surplus;
}

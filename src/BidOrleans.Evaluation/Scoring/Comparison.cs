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

    public string FeedbackName => Feedback.ToString().ToLowerInvariant();

    public IEnumerable<Scorecard> Cards => [.. Policies, Yardsticks.FixedFactor, Yardsticks.FullValue];

    /// <summary>The headings of <see cref="Table"/>.</summary>
    public string[] Headings =>
        [
            "Policy",
            "Surplus",
            "Of hindsight",
            "Win rate",
            "Spend",
            .. Yardsticks.Clairvoyant is null ? [] : (string[])["Regret", "Of clairvoyant"],
        ];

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
            Yardsticks.Clairvoyant?.ExpectedSurplus - card.ExpectedSurplus,
            Share(card.ExpectedSurplus, Yardsticks.Clairvoyant?.ExpectedSurplus),
            card.Note,
            card.Calibration()
        );

    public IEnumerable<string[]> Table() =>
        Cards
            .Select(ResultOf)
            .Select(result =>
                (string[])
                    [
                        result.Policy,
                        Amount(result.Surplus),
                        Percent(result.ShareOfHindsight),
                        Percent(result.WinRate),
                        Amount(result.Spend),
                        .. result.Regret is { } regret
                            ? (string[])[Amount(regret), Percent(result.ShareOfClairvoyant)]
                            : [],
                    ]
            );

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
);

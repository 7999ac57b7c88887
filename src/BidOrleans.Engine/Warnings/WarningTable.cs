namespace BidOrleans.Engine.Warnings;

/// <summary>
/// Every warning of a campaign's status. A code has one cause, and one function that looks for that cause and says it
/// in words. To add a warning, add its row here, its code to <see cref="WarningCodes"/>, and its row to
/// docs/warnings.md.
/// </summary>
internal static class WarningTable
{
    private static readonly (string Code, Func<CampaignFacts, string?> Find)[] Rows =
    [
        (WarningCodes.ValueJump, facts => facts.Traffic.ValueJumps.Message),
        (WarningCodes.NoOutcomes, NoticeWarnings.NoOutcomes),
        (WarningCodes.NoWins, NoticeWarnings.NoWins),
        (WarningCodes.WinsMissing, NoticeWarnings.WinsMissing),
        (WarningCodes.UnknownTicketKey, NoticeWarnings.UnknownTicketKey),
        (WarningCodes.UnbilledWins, NoticeWarnings.UnbilledWins),
        (WarningCodes.LossesExpireEarly, NoticeWarnings.LossesExpireEarly),
        (WarningCodes.UnwiredBills, TrafficWarnings.UnwiredBills),
        (WarningCodes.UnwiredBids, NoticeWarnings.UnwiredBids),
        (WarningCodes.UnreplacedMacros, TrafficWarnings.UnreplacedMacros),
        (WarningCodes.UnshadedBids, TrafficWarnings.UnshadedBids),
        (WarningCodes.NoBaseline, TrafficWarnings.NoBaseline),
        (WarningCodes.RepeatedAuctionId, TrafficWarnings.RepeatedAuctionId),
        (WarningCodes.ImplausiblePrice, TrafficWarnings.ImplausiblePrice),
        (WarningCodes.UnbelievedPrices, TrafficWarnings.UnbelievedPrices),
        (WarningCodes.MixedUnits, TrafficWarnings.MixedUnits),
        (WarningCodes.FeatureMismatch, FeatureMismatch.Find),
        (WarningCodes.FitFailed, ModelWarnings.FitFailed),
        (WarningCodes.DamagedModel, ModelWarnings.DamagedModel),
        (WarningCodes.BadPrices, ModelWarnings.BadPrices),
        (WarningCodes.BehindFixedFactor, ModelWarnings.BehindFixedFactor),
        (WarningCodes.NotTeachingMarket, ModelWarnings.NotTeachingMarket),
        (WarningCodes.UnknownTimeZone, BudgetWarnings.UnknownTimeZone),
        (WarningCodes.BudgetOverspent, BudgetWarnings.BudgetOverspent),
        (WarningCodes.BudgetNotPaced, BudgetWarnings.BudgetNotPaced),
        (WarningCodes.BudgetUnderspend, BudgetWarnings.BudgetUnderspend),
        (WarningCodes.TargetNotMet, BudgetWarnings.TargetNotMet),
        (WarningCodes.TargetTooHigh, BudgetWarnings.TargetTooHigh),
    ];

    /// <summary>The last two stand alone, since each means that the facts could not be read.</summary>
    public static IEnumerable<string> Codes =>
        Rows.Select(row => row.Code).Concat([WarningCodes.DamagedLog, WarningCodes.Unreadable]);

    public static CampaignStatus WithWarnings(this CampaignStatus status, CampaignFacts facts) =>
        status.With([
            .. Rows.Select(row => (row.Code, Message: row.Find(facts))).Where(found => found.Message is not null)!,
        ]);

    public static CampaignStatus WithDamagedLog(this CampaignStatus status, string damage) =>
        status.With([(WarningCodes.DamagedLog, $"{damage} The counts stop there, and outcomes are refused.")]);

    public static CampaignStatus AsUnreadable(this CampaignStatus status, string cause) =>
        status.With([
            (WarningCodes.Unreadable, $"The campaign's figures could not be read, so they show as 0. {cause}"),
        ]);

    private static CampaignStatus With(this CampaignStatus status, (string Code, string Message)[] warnings) =>
        status with
        {
            Warnings = Array.ConvertAll(warnings, warning => warning.Message),
            WarningCodes = Array.ConvertAll(warnings, warning => warning.Code),
        };
}

/// <summary>All that a warning may rest on.</summary>
/// <param name="State">The campaign's.</param>
/// <param name="Counts">Its ledger's.</param>
/// <param name="Figures">Where its budget and its target stand.</param>
/// <param name="Model">Its model, or its market's.</param>
/// <param name="Features">What that model has learned.</param>
/// <param name="Traffic">What silos have told of its bids and notices since it came into memory.</param>
/// <param name="Channels">What is known of its notices.</param>
/// <param name="Keys">Those that open tickets.</param>
/// <param name="Now">The time, in Unix milliseconds.</param>
internal sealed record CampaignFacts(
    CampaignState State,
    LedgerSummary Counts,
    Figures Figures,
    ModelStatus Model,
    LearnedFeature[] Features,
    TrafficMonitor Traffic,
    ChannelKeeper Channels,
    TicketKeys? Keys,
    long Now
)
{
    public TrafficTally Recent { get; } = Traffic.Recent();
}

using System.Reflection;

namespace BidOrleans;

/// <summary>The codes of a campaign's warnings. Each has one cause. Users' alerts depend on them.</summary>
internal static class WarningCodes
{
    public const string NoWins = "no-wins";
    public const string NoOutcomes = "no-outcomes";
    public const string UnbilledWins = "unbilled-wins";

    public const string UnwiredBills = "unwired-bills";
    public const string UnbelievedPrices = "unbelieved-prices";
    public const string UnreplacedMacros = "unreplaced-macros";
    public const string UnshadedBids = "unshaded-bids";
    public const string FeatureMismatch = "feature-mismatch";
    public const string MixedUnits = "mixed-units";
    public const string BadPrices = "bad-prices";
    public const string BehindFixedFactor = "behind-fixed-factor";
    public const string LossesExpireEarly = "losses-expire-early";
    public const string FitFailed = "fit-failed";
    public const string DamagedModel = "damaged-model";
    public const string DamagedLog = "damaged-log";
    public const string BudgetUnderspend = "budget-underspend";
    public const string BudgetOverspent = "budget-overspent";
    public const string BudgetNotPaced = "budget-not-paced";
    public const string TargetNotMet = "target-not-met";
    public const string TargetTooHigh = "target-too-high";
    public const string NoBaseline = "no-baseline";
    public const string ImplausiblePrice = "implausible-price";
    public const string RepeatedAuctionId = "repeated-auction-id";
    public const string UnknownTimeZone = "unknown-time-zone";
    public const string WinsMissing = "wins-missing";
    public const string ValueJump = "value-jump";
    public const string NotTeachingMarket = "not-teaching-market";
    public const string UnknownTicketKey = "unknown-ticket-key";
    public const string UnwiredBids = "unwired-bids";
    public const string Unreadable = "unreadable";

    public static string[] All { get; } =
    [
        .. typeof(WarningCodes)
            .GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(code => (string)code.GetRawConstantValue()!),
    ];
}

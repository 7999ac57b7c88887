using BidOrleans.Learning;
using BidOrleans.Messages;

namespace BidOrleans;

/// <summary>What a cluster would refuse, for a tool that must say so before it has sent anything.</summary>
internal static class CampaignChecks
{
    /// <summary>How many imported files a campaign remembers.</summary>
    public const int MaxImports = CampaignState.MaxImports;

    public static bool IsId(string? id) => CampaignId.IsValid(id);

    public static string CheckId(string id) => CampaignId.Check(id);

    /// <summary>Marks an outcome as that of a logged bid, whose price may be far from the ticket's.</summary>
    public static Outcome OfAnotherBid(Outcome outcome) => outcome with { IsOfAnotherBid = true };

    /// <summary>The campaign that bids as a <see cref="Bidder"/> with these settings does.</summary>
    public static CampaignSettings SettingsFor(PolicySettings policy) => CampaignSettings.From(policy);
}

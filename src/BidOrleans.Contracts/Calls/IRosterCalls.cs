namespace BidOrleans.Messages;

/// <summary>What is asked of the cluster's one list of campaigns.</summary>
[Alias("bidorleans.roster")]
internal interface IRosterCalls
{
    [Alias("search")]
    Task<CampaignPage> SearchAsync(CampaignQuery query);

    /// <summary>Takes the latest rows of a silo's campaigns, by id. A null is a campaign that is gone.</summary>
    [Alias("post")]
    Task PostAsync(Immutable<Dictionary<string, RosterRow?>> rows);

    /// <summary>Takes the bids that a client has dropped since it last called.</summary>
    [Alias("post-drops")]
    Task PostDropsAsync(Immutable<DroppedBids[]> drops);
}

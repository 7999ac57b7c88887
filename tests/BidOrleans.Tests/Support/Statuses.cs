namespace BidOrleans.Tests.Support;

internal static class Statuses
{
    /// <summary>
    /// The time of the last bid is left out, since it comes a moment after the bid, and is kept in memory alone.
    /// What is said of notices changes as their bids age, so only the exchanges are compared.
    /// </summary>
    public static void AssertSame(CampaignStatus before, CampaignStatus after)
    {
        Assert.Equivalent(before with { LastBidAt = after.LastBidAt, Notices = after.Notices }, after);
        Assert.Equal(before.Notices?.Select(each => each.Exchange), after.Notices?.Select(each => each.Exchange));
    }
}

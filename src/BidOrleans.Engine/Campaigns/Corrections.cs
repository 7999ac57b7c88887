namespace BidOrleans.Engine.Campaigns;

/// <summary>An operator's ways back: to the exchange's bill, and to an earlier model.</summary>
internal sealed class Corrections(Holdings campaign, LedgerWriter writer, Surroundings silo)
{
    public Task AdjustAsync(Adjustment adjustment) => writer.AdjustAsync(adjustment, silo.Clock.Now);

    public async Task<Adjustment[]> AdjustmentsAsync() =>
        [.. (await campaign.ReadLedgerAsync()).Books.Adjustments.Kept.Reverse()];

    public async Task RollBackAsync(DateTimeOffset before)
    {
        await campaign.ReadStateAsync();
        await (
            campaign.State.Settings.Market is { } market
                ? silo.Peers.Market(market).RollBackAsync(before)
                : ModelHistory.RollBackAsync(campaign, before, silo.Clock)
        );
    }
}

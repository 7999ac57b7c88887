namespace BidOrleans.Engine.Campaigns;

/// <summary>What an operator does to a campaign's books and model: adjustments and rollbacks.</summary>
internal sealed class Corrections(
    CampaignStore campaign,
    LedgerWriter writer,
    BillCloser bills,
    ChangeRecord changes,
    Surroundings silo
)
{
    /// <summary>Adjustments take turns, so that one which is sent twice at once is seen to be a repeat.</summary>
    private readonly AsyncLock adjusting = new();

    public async Task AdjustAsync(Adjustment adjustment, string? key)
    {
        // An adjustment is judged against the spend that a status shows, which has no overdue wins.
        Task BookAsync() =>
            writer.NoteAsync(ledger =>
                AdjustmentRules.Judge(adjustment, bills.Preview(ledger).Books, campaign.State, silo.Clock.Now)
            );

        using var turn = await adjusting.EnterAsync();
        var ledger = await campaign.ReadLedgerAsync();
        var isRepeat = ledger.Books.Adjustments.AmountOf(adjustment.Id) is not null;
        await (isRepeat ? BookAsync() : changes.MakeAsync(new("adjustment", key, Before: null, adjustment), BookAsync));
    }

    public async Task<Adjustment[]> AdjustmentsAsync() =>
        [.. (await campaign.ReadLedgerAsync()).Books.Adjustments.Kept.Select(kept => kept.ToAdjustment()).Reverse()];

    public async Task RollBackAsync(DateTimeOffset before, string? key)
    {
        await campaign.ReadStateAsync();
        var market = campaign.State.Settings.Market;
        await changes.MakeAsync(new("rollback", key, Before: null, new { Before = before, Market = market }), () =>
            market is null
                ? ModelHistory.RollBackAsync(campaign, before, silo.Clock)
                : silo.Peers.Market(market).RollBackAsync(before)
        );
    }
}

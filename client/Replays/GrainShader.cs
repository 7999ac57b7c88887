using BidOrleans.Evaluation.Scoring;

namespace BidOrleans.Cli.Replays;

/// <summary>
/// One of our policies, as a campaign in a cluster. It stops at the end of each episode until the model is published
/// and served.
/// </summary>
internal sealed class GrainShader(BidOrleansClient client, CampaignStatus status, CancellationToken cancellation)
    : IShader
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private List<BidResult> bids = [];
    private long outcomes = status.Outcomes;

    public int BatchSize => (int)Math.Clamp(status.NextFitAt - outcomes, 1, DirectShader.MaxBatch);

    public string? Note => DirectShader.NoteOf(status.Model, status.FailedFits);

    public static async Task<GrainShader> CreateAsync(
        BidOrleansClient client,
        string campaign,
        PolicySettings settings,
        CancellationToken cancellation
    )
    {
        await client.PutCampaignAsync(campaign, CampaignChecks.SettingsFor(settings), cancellation);
        return new(client, await client.GetCampaignAsync(campaign, cancellation), cancellation);
    }

    public async ValueTask<Quote?[]> BidAsync(List<Auction> auctions, long firstNumber)
    {
        BidRequest[] requests =
        [
            .. auctions.Select(
                (auction, i) =>
                    BidRequest.Of(auction) with
                    {
                        AuctionId = $"{firstNumber + i}",
                        MinModelVersion = status.ModelVersion,
                        IsReplayed = true,
                    }
            ),
        ];
        var results = await client.BidManyAsync(status.Id, requests, Patience, cancellation);
        bids = [.. results.Where(result => result.Ticket is not null)];
        return
        [
            .. results.Select(result =>
                result.Bid is { } bid ? new Quote(bid, result.WinProbability!.Value) : default(Quote?)
            ),
        ];
    }

    public async ValueTask ObserveAsync(List<Observation> seen)
    {
        var receipt = await client.ReportManyAsync(status.Id, [.. seen.Zip(bids, OutcomeOf)], cancellation);
        if (receipt.Rejected is [var rejection, ..])
            throw new InvalidOperationException($"The silo rejected an outcome of its own bid: {rejection.Reason}.");
        if ((outcomes += seen.Count) < status.NextFitAt)
            return;
        await client.FinishFitsAsync(status.Id, cancellation);
        status = await client.GetCampaignAsync(status.Id, cancellation);
    }

    /// <summary>Where a log lacks prices, what is observed is the buyer's bid and not ours.</summary>
    private static Outcome OutcomeOf(Observation seen, BidResult ours) =>
        CampaignChecks.OfAnotherBid(
            new(ours.Ticket!, seen.Won, seen.IsPriced ? seen.Price : null)
            {
                Bid = seen.Bid == ours.Bid ? null : seen.Bid,
            }
        );
}

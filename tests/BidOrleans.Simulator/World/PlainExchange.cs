namespace BidOrleans.Simulator.World;

/// <summary>
/// An exchange behind a bidder that uses the typed client, and reports outcomes itself in small batches.
/// </summary>
internal sealed class PlainExchange(Simulation run, StreamPlan plan, int number) : Exchange(run, plan, number)
{
    private const int OutcomesPerReport = 8;

    private BidOrleansClient Client => Run.Cluster.Client;

    protected override async Task HoldAsync(Lot[] batch)
    {
        Ask[] asks = [.. batch.SelectMany(AsksFor)];
        if (asks.Length == 0 || await AskAsync(asks) is not { } results)
            return;
        var heard = new List<(Ask Ask, Outcome Outcome, Sale? Sale)>();
        foreach (var (ask, result) in asks.Zip(results))
        {
            var placed = result.Bid is { } bid
                ? new Placed(bid, result.Ticket is not null, result.Fallback, result.Arm)
                : null;
            Run.Inspect(ask, Plan, placed, result.Reason, result.Arm);
            if (placed is null)
                continue;
            if (ask.Lot.ChanceFor(Purpose.Veto) < Plan.VetoShare)
            {
                if (result.Ticket is { } ticket)
                    heard.Add((ask, Outcome.NotPlaced(ticket), null));
                continue;
            }

            var sale = Settle(ask, placed, placed.Bid);
            var won = sale is not null;
            if (sale is { HasTicket: true, IsUnheard: false } && IsSpoiled(Spoil.WinsKeptBack))
            {
                sale.IsUnheard = sale.IsLate = true;
                ask.Account.KeptBack.Add((sale, () => ReportAsync(ask.Account.Id, [OutcomeOf(ask.Lot, result, won)])));
            }
            else if (result.Ticket is not null && !IsLost(ask.Lot, won))
            {
                heard.Add((ask, OutcomeOf(ask.Lot, result, won), sale));
            }
        }

        foreach (var some in heard.Chunk(Plan.MedianNotice is null ? OutcomesPerReport : 1))
        {
            Outcome[] outcomes = [.. some.Select(each => each.Outcome)];
            Notify(some[0].Ask, [.. some.Select(each => each.Sale).OfType<Sale>()], () =>
                ReportAsync(some[0].Ask.Account.Id, outcomes)
            );
        }
    }

    private BidRequest RequestOf(Ask ask) =>
        new(ask.Value)
        {
            Floor = ask.Lot.Floor,
            AuctionId = ask.Lot.Id,
            BaselineBid = ask.Baseline,
            Exchange = Plan.Exchange,
            Features = { { "placement", $"p{ask.Lot.Placement}" } },
        };

    private Outcome OutcomeOf(Lot lot, BidResult result, bool won) =>
        new(result.Ticket!, won, PriceToTell(lot, won))
        {
            Bid = Run.IsSpoiled(Spoil.PlacedBidInMicros) ? 1e6 * result.Bid : null,
        };

    /// <summary>A bidder that is told that a price cannot be true sends the outcome again without it.</summary>
    private async Task ReportAsync(string campaign, Outcome[] outcomes)
    {
        var receipt = await Client.ReportManyAsync(campaign, outcomes);
        var mistaken = receipt.Rejected.Where(rejection => rejection.Reason == "implausible-price").ToList();
        if (mistaken.Count > 0)
        {
            await Client.ReportManyAsync(
                campaign,
                mistaken.ConvertAll(rejection => outcomes[rejection.Index] with { Bid = null })
            );
        }
    }

    /// <summary>Null if the cluster gave no answer.</summary>
    private async Task<IReadOnlyList<BidResult>?> AskAsync(Ask[] asks)
    {
        var campaign = asks[0].Account.Id;
        try
        {
            if (asks is [var only])
                return [await Client.BidAsync(campaign, RequestOf(only))];
            return await Client.BidManyAsync(campaign, Array.ConvertAll(asks, RequestOf));
        }
        catch (BidOrleansException refusal)
        {
            Run.NoteUnanswered(asks[0].Lot, refusal);
            return null;
        }
    }
}

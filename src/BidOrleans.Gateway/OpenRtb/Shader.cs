using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>Shades the bids of an OpenRTB response.</summary>
internal sealed class Shader(
    BidOrleansClient client,
    GatewaySettings settings,
    OutcomeSender sender,
    GatewayMetrics metrics,
    TimeProvider clock
)
{
    /// <summary>The rest of <c>tmax</c> is for the bidder's own work and the network.</summary>
    private const double ShareOfTmax = 0.4;

    private readonly PassRule passRule = new(settings.OpenRtb);

    public TimeSpan DeadlineFor(Element request) =>
        request["tmax"].Amount() is >= 1 and var tmax && ShareOfTmax * tmax < client.BidDeadline.TotalMilliseconds
            ? TimeSpan.FromMilliseconds(ShareOfTmax * tmax)
            : client.BidDeadline;

    /// <summary>Returns what became of each bid. The call's response then has the changes.</summary>
    public async Task<Decision[]> ShadeAsync(ShadeCall call, TimeSpan deadline)
    {
        var bids = new ResponseReader(call, client, settings.OpenRtb, clock.GetUtcNow()).Read();
        var replies = await AskAsync(bids, deadline);
        var decisions = new Decision[bids.Length];
        for (var i = 0; i < bids.Length; i++)
            decisions[i] = Decide(bids[i], replies[i]);
        if (
            Array.TrueForAll(decisions, decision => decision.Price is null)
            && Array.Exists(decisions, decision => decision.Reason == NoBid.Unavailable)
        )
        {
            throw new BidOrleansException(Refusal.Unavailable, "The cluster did not answer in time.");
        }

        var writer = new NoticeWriter(call);
        for (var i = 0; i < bids.Length; i++)
        {
            if (decisions[i].Price is not null)
                writer.Write(bids[i], decisions[i]);
        }

        if (Array.Exists(decisions, decision => decision.Price is null))
            RemoveDropped(bids, decisions);
        if (call.Exchange.Profile.MaxResponseBytes is { } limit)
            FitToSize(call.Response, limit, bids, decisions);
        for (var i = 0; i < bids.Length; i++)
        {
            metrics.Decided(decisions[i]);
            if (decisions[i].Price is null)
                client.Bids.Drops.Note(bids[i].Campaign, decisions[i].Reason);
        }
        return decisions;
    }

    private static BidMessage? MessageOf(OwnBid bid) => bid.Message ?? bid.TermsProbe;

    /// <summary>A reply for each bid. It is null where none was asked for, or none came.</summary>
    private async ValueTask<BidReply?[]> AskAsync(OwnBid[] bids, TimeSpan deadline)
    {
        var replies = new BidReply?[bids.Length];
        var asked = Array.FindAll(Array.ConvertAll(bids, MessageOf), message => message is not null);
        if (asked.Length == 0)
            return replies;
        var started = clock.GetTimestamp();
        var answers = await client.Bids.BidEachAsync(asked!, deadline);
        metrics.Took(clock.GetElapsedTime(started));
        for (int i = 0, next = 0; i < bids.Length; i++)
            replies[i] = MessageOf(bids[i]) is null ? null : answers[next++];
        return replies;
    }

    private Decision Decide(OwnBid bid, BidReply? reply)
    {
        if (MessageOf(bid) is not { } message)
            return passRule.Decide(bid, bid.Terms.Fault!, CampaignTerms.Plain);

        // A campaign that this gateway has never heard from may be paused, so nothing goes out for it.
        var campaign = reply is null ? client.Bids.Terms.Of(message.Campaign) : reply.Terms ?? CampaignTerms.Plain;
        if (campaign is null)
            return Decision.Drop(NoBid.Unavailable);
        if (bid.TermsProbe is not null)
            return passRule.DecideNotAllowed(bid, campaign);
        if (bid.Terms.Fault is { } fault)
            return passRule.Decide(bid, fault, campaign);

        var result = reply is null ? BidResult.FallbackOf(message, campaign) : BidResult.Of(message, reply);
        if (result?.Bid is { } price)
        {
            return new()
            {
                Price = price,
                Ticket = result.Ticket,
                IsFallback = result.Fallback,
                Arm = result.Arm,
            };
        }

        var whyNot = result?.Reason ?? NoBid.Unavailable;
        var mayPass = NoBid.IsUncountable(whyNot) || (bid.Terms.MustBid && whyNot == NoBid.Unavailable);
        return mayPass ? passRule.Decide(bid, whyNot, campaign) : Decision.Drop(whyNot);
    }

    /// <summary>A seat with <c>group: 1</c> is all or nothing.</summary>
    private void RemoveDropped(OwnBid[] bids, Decision[] decisions)
    {
        foreach (var seat in Enumerable.Range(0, bids.Length).GroupBy(i => bids[i].Draft.SeatNumber))
        {
            var isBroken = bids[seat.First()].Draft.IsInGroup && seat.Any(i => decisions[i].Price is null);
            foreach (var i in seat.Where(i => isBroken || decisions[i].Price is null))
            {
                decisions[i] = Withdraw(decisions[i], NoBid.GroupIncomplete);
                bids[i].Draft.IsDropped = true;
            }
        }
    }

    /// <summary>
    /// An exchange silently rejects a response that is too large, so the cheapest bids are dropped until it fits.
    /// </summary>
    private void FitToSize(ResponseDraft response, int limit, OwnBid[] bids, Decision[] decisions)
    {
        foreach (
            var i in Enumerable
                .Range(0, bids.Length)
                .OrderBy(i => bids[i].Terms.MustBid)
                .ThenBy(i => decisions[i].Price)
                .ToList()
        )
        {
            if (response.ToBytes().Length <= limit)
                return;
            decisions[i] = Withdraw(decisions[i], NoBid.ResponseTooLarge);
            RemoveDropped(bids, decisions);
        }
    }

    /// <summary>The campaign is told that the bid was not placed, so that it is not learned as a loss.</summary>
    private Decision Withdraw(Decision decision, string reason)
    {
        if (decision.Ticket is { } ticket)
            _ = sender.SendAsync([new(ticket, OutcomeKind.OtherLoss, double.NaN)]);
        return decision.Price is null ? decision : Decision.Drop(reason);
    }
}

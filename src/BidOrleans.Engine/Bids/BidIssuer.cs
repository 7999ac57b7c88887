namespace BidOrleans.Engine.Bids;

/// <summary>
/// Turns a proposal into a reply. For a bid, that means recording it and sealing its ticket. Thread-safe.
/// </summary>
internal sealed class BidIssuer(
    TicketKeys keys,
    SilenceRecorder silence,
    TrafficRecorder traffic,
    BidParker parker,
    Surroundings silo
) : IDisposable
{
    private readonly ThreadLocal<TicketSealer> sealers = new(() => new(keys));

    public BidReply Issue(in Proposal proposal)
    {
        var campaign = proposal.Served.Campaign;
        var isBid = proposal.IsBid;
        CountAuction(proposal, isBid);
        if (!isBid)
            CountInHoldout(proposal);
        return new()
        {
            Reason = proposal.Reason,
            Bid = isBid ? proposal.Quote.Bid : 0,
            WinProbability = isBid ? proposal.Quote.WinProbability : 0,
            Ticket = isBid ? sealers.Value!.Seal(TicketFor(proposal)) : null,
            ModelVersion = proposal.Served.ModelVersion,
            Terms = campaign.Terms,
            IsHeldOut = proposal.Arm.Arm == Arm.None ? null : proposal.Arm.Arm != Arm.Shaded,
        };
    }

    public void Dispose() => sealers.Dispose();

    private void CountAuction(in Proposal proposal, bool isBid)
    {
        var auction = proposal.Message;
        traffic.Asked(auction, isBid && proposal.LacksBaseline, isBid && proposal.HasRepeatedId);
        if (!isBid && NoBid.IsMistake(proposal.Reason))
            traffic.Uncounted(auction.Campaign, proposal.Reason!);
        if (isBid)
            silo.Metrics.Bids.Add(1);
        if (isBid && proposal.Served.ModelVersion == 0)
            proposal.Served.Campaign.Climb.Note(proposal.IsBehindOwnBid);
        if (proposal.Allowance is { } allowance)
            CountInBudget(allowance, proposal, isBid);
    }

    /// <summary>
    /// A funded bid was counted when its money was reserved, but <see cref="OwnBids"/> may have changed it since.
    /// </summary>
    private static void CountInBudget(Allowance allowance, in Proposal proposal, bool isBid)
    {
        if (proposal.Reservation.Lease == default)
            allowance.Count(proposal.Served.Campaign.Pacing!, proposal.Claim, isBid);
        else if (!isBid || proposal.IsBehindOwnBid || proposal.DearestPrice != proposal.Reservation.Bid)
            allowance.Amend(proposal.Reservation, proposal.Claim, isBid);
    }

    /// <summary>
    /// An auction with no bid still counts in its arm. In shadow mode, one that the budget refused says nothing of
    /// either bid.
    /// </summary>
    private void CountInHoldout(in Proposal proposal)
    {
        if (proposal.Arm.Arm == Arm.None || proposal.Message.IsTest)
            return;
        if (proposal.Arm.Arm != Arm.Shadow || proposal.Reason == NoBid.BaselineUnderFloor)
            traffic.InHoldout(proposal.Message.Campaign, IssuedBidOf(proposal), isPlaced: false);
    }

    private IssuedBid IssuedBidOf(in Proposal proposal)
    {
        var auction = proposal.Message;
        var now = proposal.Reservation.Lease == default ? silo.Clock.Now : proposal.Reservation.Time;
        var forecast = proposal.Served.ModelVersion > 0 ? (float)proposal.Quote.WinProbability : float.NaN;
        return new IssuedBid(
            auction.BidId,
            Time: now,
            Auction: proposal.Facts,
            proposal.DearestPrice,
            WinProbability: forecast,
            proposal.SpendPerPrice
        )
        {
            Deadlines = proposal.Times.DeadlinesAt(now),
            Route = proposal.Channel.Route,
            TeachesNothing = proposal.TeachesNothing,
            Lease = proposal.Reservation.Lease,
            Arm = proposal.Arm,
            Exchange = proposal.Exchange,
            IsProbe = proposal.IsProbe,
            Pick = proposal.IsAtOwnPrice || proposal.IsProbe ? Pick.None : proposal.Quote.Pick,
            Multiplier = Observation.ToMultiplier(proposal.Terms.Multiplier),
        };
    }

    private Ticket TicketFor(in Proposal proposal)
    {
        var auction = proposal.Message;
        var ticket = new Ticket(auction.Campaign, Ticket.Test, IssuedBidOf(proposal))
        {
            Rules = proposal.Rules,
            IsToken = auction.Offer?.NeedsToken == true,
        };
        return auction.IsTest
            ? ticket
            : Record(ticket with { Incarnation = proposal.Served.View.Incarnation }, proposal);
    }

    private Ticket Record(in Ticket ticket, in Proposal proposal)
    {
        var bid = ticket.Bid;
        traffic.Bid(ticket.Campaign, bid, ticket.Rules);
        if (!proposal.Times.IgnoresSilence)
        {
            bid = bid with
            {
                Band = BidTally.BandOf(proposal.Quote.WinProbability),
                IsSilenceTracked = bid.Deadlines.LossAt > 0 || proposal.Silence is not null,
            };
            bid = silence.Record(
                ticket.Campaign,
                ticket.Incarnation,
                bid,
                proposal.Chance,
                proposal.Silence?.Wait ?? 0
            );
        }

        if (bid.Arm.Arm != Arm.None)
            traffic.InHoldout(ticket.Campaign, bid, isPlaced: true);

        if (ticket.IsToken && bid.MayTeach)
            parker.Park(ticket.Campaign, bid);
        return ticket with { Bid = bid };
    }
}

using BidOrleans.Journal.Migrations;

namespace BidOrleans.Engine.Tickets;

/// <summary>Opens tickets, and sends each outcome to its campaign. Each worker has its own.</summary>
internal sealed class Intake(
    TicketKeys keys,
    TokenResolver tokens,
    ExchangeRegistry exchanges,
    TrafficRecorder traffic,
    IPeers peers,
    IStateStore states
) : IIntakeCalls, IDisposable
{
    private readonly TicketSealer sealer = new(keys);
    private (string Id, IBookCalls Books)? latest;

    public async Task<Disposition[]> ReportAsync(string? campaign, Immutable<OutcomeMessage[]> outcomes)
    {
        var dispositions = new Disposition[outcomes.Value.Length];
        var tickets = Open(outcomes.Value, dispositions);
        if (Array.Exists(tickets, ticket => ticket is { IsToken: true }))
            await ResolveAsync(tickets, outcomes.Value);
        if (Array.Exists(outcomes.Value, outcome => outcome.Decoded is not null))
            await NameExchangesAsync(tickets, outcomes.Value);
        if (Array.Exists(tickets, TicketLacksDeadlines))
            await MigrateAsync(tickets);

        var parcels = Sort(campaign, outcomes.Value, tickets, dispositions);

        // A report for a campaign that does not exist is refused, even if it holds nothing to count.
        if (parcels.Count == 0 && campaign is not null)
            await BooksOf(campaign).CommitAsync(0, RecordCodec.ToChunk([]));
        var mayBeGone = campaign is null && parcels.Count > 1;
        await Task.WhenAll(parcels.Select(parcel => CommitAsync(parcel, dispositions, mayBeGone)));
        return dispositions;
    }

    public void Dispose() => sealer.Dispose();

    /// <summary>Null for a ticket whose outcome goes on to its campaign.</summary>
    private static Disposition? Refuse(in Ticket ticket, string? campaign)
    {
        if (ticket.Incarnation == Ticket.Test && (ticket.IsToken || campaign is null || ticket.Campaign == campaign))
            return Disposition.TestAuction;
        return ticket.Campaign.Length == 0 || (campaign is not null && ticket.Campaign != campaign)
            ? Disposition.OtherCampaign
            : null;
    }

    private static bool TicketLacksDeadlines(Ticket? ticket) => ticket is { Bid.Deadlines.ExpiresAt: 0 };

    /// <summary>
    /// A ticket that is refused here is left null, so that it cannot claim the auction that is parked for its bid.
    /// </summary>
    private Ticket?[] Open(OutcomeMessage[] outcomes, Disposition[] dispositions)
    {
        var tickets = new Ticket?[outcomes.Length];
        for (var i = 0; i < outcomes.Length; i++)
        {
            if (sealer.Open(outcomes[i].Ticket) is not { } ticket)
                dispositions[i] = Disposition.InvalidTicket;
            else if (!ticket.MayReport(outcomes[i]))
                dispositions[i] = Disposition.OtherNotice;
            else
                tickets[i] = ticket;
        }

        return tickets;
    }

    private async Task MigrateAsync(Ticket?[] tickets)
    {
        for (var i = 0; i < tickets.Length; i++)
        {
            if (TicketLacksDeadlines(tickets[i]) && tickets[i] is { } ticket)
            {
                tickets[i] = ticket with
                {
                    Bid = await TicketMigration.CompleteAsync(ticket.Bid, ticket.Campaign, states),
                };
            }
        }
    }

    private async Task ResolveAsync(Ticket?[] tickets, OutcomeMessage[] outcomes)
    {
        try
        {
            await tokens.ResolveAsync(tickets, outcomes);
        }
        catch (StoreException failure)
        {
            throw new BidOrleansException(Refusal.Unavailable, failure.Message);
        }
    }

    /// <summary>Only a price that may be encoded needs its exchange's name.</summary>
    private async Task NameExchangesAsync(Ticket?[] tickets, OutcomeMessage[] outcomes)
    {
        for (var i = 0; i < tickets.Length; i++)
        {
            if (outcomes[i].Decoded is not null && tickets[i] is { Campaign.Length: > 0 } ticket)
            {
                tickets[i] = ticket with
                {
                    Exchange = await exchanges.NameOfAsync(ticket.Campaign, ticket.Bid.Exchange),
                };
            }
        }
    }

    // Making a reference costs about as much as opening a ticket, and a busy campaign comes many times in a row.
    private IBookCalls BooksOf(string campaign)
    {
        if (latest?.Id != campaign)
            latest = (campaign, peers.Books(campaign));
        return latest.Value.Books;
    }

    private List<Parcel> Sort(
        string? campaign,
        OutcomeMessage[] outcomes,
        Ticket?[] tickets,
        Disposition[] dispositions
    )
    {
        var parcels = new List<Parcel>(1);
        for (var i = 0; i < outcomes.Length; i++)
        {
            if (tickets[i] is not { } ticket)
                continue;
            if (Refuse(ticket, campaign) is { } refusal)
            {
                dispositions[i] = refusal;
                continue;
            }

            var isImplausible = ticket.HasImplausiblePrice(outcomes[i]);
            traffic.Notice(ticket, outcomes[i], isImplausible);
            if (isImplausible)
            {
                dispositions[i] = Disposition.ImplausiblePrice;
                continue;
            }

            if (ticket.Read(outcomes[i]) is not { } record)
            {
                dispositions[i] = Disposition.AwaitsBill;
                continue;
            }

            var parcel = parcels.Find(other =>
                other.Incarnation == ticket.Incarnation && other.Campaign == ticket.Campaign
            );
            // Most calls are for one campaign, and a list of records is too large to grow by steps.
            var room = parcels.Count == 0 ? outcomes.Length - i : 0;
            if (parcel is null)
                parcels.Add(parcel = new(ticket.Campaign, ticket.Incarnation, Records: new(room), Indexes: new(room)));
            parcel.Records.Add(record);
            parcel.Indexes.Add(i);
        }

        return parcels;
    }

    /// <summary>
    /// With <paramref name="mayBeGone"/>, a campaign that has been deleted does not fail the outcomes of the others.
    /// </summary>
    private async Task CommitAsync(Parcel parcel, Disposition[] dispositions, bool mayBeGone)
    {
        var sent = 0;
        try
        {
            foreach (var some in RecordCodec.Split(parcel.Records))
            {
                var answer = await BooksOf(parcel.Campaign).CommitAsync(parcel.Incarnation, RecordCodec.ToChunk(some));
                foreach (var disposition in answer.Value)
                    dispositions[parcel.Indexes[sent++]] = disposition;
            }
        }
        catch (BidOrleansException refusal) when (mayBeGone && refusal.Refusal == Refusal.UnknownCampaign)
        {
            parcel.Indexes.ForEach(i => dispositions[i] = Disposition.OtherCampaign);
        }
    }

    /// <summary>The outcomes that go to one campaign, and where each stood in the call.</summary>
    private sealed record Parcel(string Campaign, long Incarnation, List<LogRecord> Records, List<int> Indexes);
}

using System.Text;

namespace BidOrleans.Engine.Tickets;

/// <summary>The first byte of a sealed ticket.</summary>
internal enum TicketFormat : byte
{
    /// <summary>It has no deadlines and no rules, and is no longer written.</summary>
    One = 1,
    Two = 2,

    /// <summary>A token of format 2.</summary>
    TokenTwo = 0x82,
}

/// <summary>What is inside a sealed ticket or token. A token's is at most 63 bytes, which are sealed into 128 characters.</summary>
internal static class TicketCodec
{
    private const int TimeBytes = 6;

    /// <summary>The exchange's number is in the top bits of a token's time.</summary>
    private const int ExchangeShift = (8 * TimeBytes) - ExchangeNumber.Bits;

    private const int TokenFields = sizeof(uint) + sizeof(ulong) + TimeBytes + (2 * sizeof(double)) + sizeof(float);

    public static TicketFormat FormatOf(in Ticket ticket) => ticket.IsToken ? TicketFormat.TokenTwo : TicketFormat.Two;

    public static uint HashOf(string campaign) => (uint)SeededRandom.KeyOf(campaign);

    public static int SizeOf(in Ticket ticket)
    {
        const int Shared = sizeof(long) + sizeof(NoticeRules);
        return ticket.IsToken
            ? Shared + TokenFields + LiveFieldCodec.SizeOf(LiveFieldsOf(ticket.Bid))
            : Shared + 1 + ticket.Campaign.Length + RecordCodec.SizeOf(new LogRecord(ticket.Bid));
    }

    public static void Write(ref ByteWriter writer, in Ticket ticket)
    {
        writer.Write(ticket.Incarnation);
        writer.Write(ticket.Rules);
        if (ticket.IsToken)
        {
            WriteToken(ref writer, ticket);
            return;
        }

        writer.Write((byte)ticket.Campaign.Length);
        Encoding.ASCII.GetBytes(ticket.Campaign, writer.Take(ticket.Campaign.Length));
        RecordCodec.Write(ref writer, new(ticket.Bid));
    }

    public static Ticket Read(TicketFormat format, ReadOnlySpan<byte> body)
    {
        var reader = new ByteReader(body);
        var incarnation = reader.Read<long>();
        var rules = format == TicketFormat.One ? NoticeRules.None : reader.Read<NoticeRules>();
        if (format == TicketFormat.TokenTwo)
        {
            var hash = reader.Read<uint>();
            return new(Campaign: "", incarnation, ReadTokenBid(ref reader))
            {
                Rules = rules,
                IsToken = true,
                CampaignHash = hash,
            };
        }

        var campaign = Encoding.ASCII.GetString(reader.Take(reader.Read<byte>()));
        return new(campaign, incarnation, RecordCodec.Read(ref reader).Issued) { Rules = rules };
    }

    /// <summary>A token is for a price per thousand, so it holds the count of impressions, to seven digits.</summary>
    private static void WriteToken(ref ByteWriter writer, in Ticket ticket)
    {
        var bid = ticket.Bid;
        writer.Write(HashOf(ticket.Campaign));
        writer.Write(bid.BidId);
        var timeAndExchange = bid.Time | ((long)bid.Exchange << ExchangeShift);
        writer.Write((uint)timeAndExchange);
        writer.Write((ushort)(timeAndExchange >> 32));
        writer.Write(bid.Auction.Value);
        writer.Write(bid.Price);
        writer.Write((float)(1000 * bid.SpendPerPrice));
        LiveFieldCodec.Write(ref writer, LiveFieldsOf(bid));
    }

    private static LogRecord LiveFieldsOf(in IssuedBid bid) => new(bid with { Exchange = 0 });

    private static IssuedBid ReadTokenBid(ref ByteReader reader)
    {
        var id = reader.Read<ulong>();
        var timeAndExchange = reader.Read<uint>() | ((long)reader.Read<ushort>() << 32);
        var bid = new IssuedBid(
            id,
            Time: timeAndExchange & ((1L << ExchangeShift) - 1),
            Auction: new(value: reader.Read<double>(), floor: 0, features: []),
            Price: reader.Read<double>(),
            WinProbability: float.NaN,
            SpendPerPrice: (double)(decimal)reader.Read<float>() / 1000
        );
        return LiveFieldCodec.Read(ref reader, new(bid)).Issued with
        {
            Exchange = (byte)(timeAndExchange >> ExchangeShift),
        };
    }
}

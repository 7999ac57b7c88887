using System.Text;

namespace BidOrleans.Engine.Tickets;

/// <summary>The first byte of a sealed ticket.</summary>
internal enum TicketFormat : byte
{
    Ticket = 2,
    Token = 0x83,
}

/// <summary>
/// What is inside a sealed ticket or token. A token's is at most 63 bytes, which are sealed into 128 characters.
/// </summary>
internal static class TicketCodec
{
    private const int TimeBytes = 6;
    private const int ShortIncarnationBytes = 3;

    /// <summary>The exchange's number is in the top bits of a token's time.</summary>
    private const int ExchangeShift = (8 * TimeBytes) - ExchangeNumber.Bits;

    private const int TokenFields = sizeof(uint) + sizeof(ulong) + TimeBytes + (2 * sizeof(double)) + sizeof(float);

    public static TicketFormat FormatOf(in Ticket ticket) => ticket.IsToken ? TicketFormat.Token : TicketFormat.Ticket;

    public static uint HashOf(string campaign) => (uint)SeededRandom.KeyOf(campaign);

    /// <summary>As much of an incarnation as a token holds. Only that of a test is 0.</summary>
    public static uint ShortOf(long incarnation) =>
        incarnation == Ticket.Test ? 0 : Math.Max(1, (uint)incarnation & 0xFFFFFF);

    public static int SizeOf(in Ticket ticket)
    {
        const int Shared = sizeof(NoticeRules);
        return ticket.IsToken
            ? Shared + ShortIncarnationBytes + sizeof(ushort) + TokenFields + PackedBid.SizeOfTerms(TermsOf(ticket.Bid))
            : Shared + sizeof(long) + 1 + ticket.Campaign.Length + PackedBid.SizeOf(ticket.Bid);
    }

    public static void Write(ref ByteWriter writer, in Ticket ticket)
    {
        if (ticket.IsToken)
        {
            WriteToken(ref writer, ticket);
            return;
        }

        writer.Write(ticket.Incarnation);
        writer.Write(ticket.Rules);
        writer.Write((byte)ticket.Campaign.Length);
        Encoding.ASCII.GetBytes(ticket.Campaign, writer.Take(ticket.Campaign.Length));
        PackedBid.Write(ref writer, ticket.Bid);
    }

    public static Ticket Read(TicketFormat format, ReadOnlySpan<byte> body)
    {
        var reader = new ByteReader(body);
        var incarnation =
            format == TicketFormat.Token
                ? reader.Read<ushort>() | ((long)reader.Read<byte>() << 16)
                : reader.Read<long>();
        var rules = reader.Read<NoticeRules>();
        if (format == TicketFormat.Token)
        {
            var floorShare = reader.Read<ushort>() / (double)ushort.MaxValue;
            var hash = reader.Read<uint>();
            var bid = ReadTokenBid(ref reader);
            return new(Campaign: "", ShortOf(incarnation), bid)
            {
                Rules = rules,
                IsToken = true,
                CampaignHash = hash,
                Floor = floorShare * bid.Price,
            };
        }

        var campaign = Encoding.ASCII.GetString(reader.Take(reader.Read<byte>()));
        return new(campaign, incarnation, PackedBid.Read(ref reader)) { Rules = rules };
    }

    /// <summary>A token is for a price per thousand, so it holds the count of impressions, to seven digits.</summary>
    private static void WriteToken(ref ByteWriter writer, in Ticket ticket)
    {
        var bid = ticket.Bid;
        var incarnation = ShortOf(ticket.Incarnation);
        writer.Write((ushort)incarnation);
        writer.Write((byte)(incarnation >> 16));
        writer.Write(ticket.Rules);
        writer.Write((ushort)(bid.Price > 0 ? ushort.MaxValue * Math.Min(1, bid.Auction.Floor / bid.Price) : 0));
        writer.Write(HashOf(ticket.Campaign));
        writer.Write(bid.BidId);
        var timeAndExchange = bid.Time | ((long)bid.Exchange << ExchangeShift);
        writer.Write((uint)timeAndExchange);
        writer.Write((ushort)(timeAndExchange >> 32));
        writer.Write(bid.Auction.Value);
        writer.Write(bid.Price);
        writer.Write((float)(1000 * bid.SpendPerPrice));
        PackedBid.WriteTerms(ref writer, TermsOf(bid));
    }

    private static IssuedBid TermsOf(in IssuedBid bid) => bid with { Exchange = 0 };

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
        return PackedBid.ReadTerms(ref reader, bid) with { Exchange = (byte)(timeAndExchange >> ExchangeShift) };
    }
}

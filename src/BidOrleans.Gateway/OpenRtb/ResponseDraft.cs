using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// The buyer's response as it was sent, and the changes to its bids. The changes are applied while the response is
/// written, and every other field is copied.
/// </summary>
internal sealed class ResponseDraft
{
    public const int MaxBids = 100;

    // Exchanges look for ${MACROS} and markup in the text as it stands, so only what JSON requires is escaped.
    private static readonly JsonWriterOptions Writing = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        SkipValidation = true,
    };

    private readonly Element[] seats;

    public ResponseDraft(Element sent)
    {
        Sent = sent;
        seats = sent["seatbid"].Items();
        for (var i = 0; i < seats.Length; i++)
        {
            foreach (var bid in seats[i].RequiredObject()["bid"].Items())
                Bids.Add(new(bid.RequiredObject(), seats[i], i));
        }

        if (Bids.Count > MaxBids)
            throw new InvalidInputException("response.seatbid", $"must hold at most {MaxBids} bids");
    }

    public Element Sent { get; }

    public List<BidDraft> Bids { get; } = [];

    /// <summary>A seat with no bid left is left out.</summary>
    public ReadOnlyMemory<byte> ToBytes()
    {
        // Room for notice URLs, and for what the writer asks beyond them.
        const int AddedBytes = 3000;
        var bytes = new ArrayBufferWriter<byte>(Sent.Raw.Length + (AddedBytes * Bids.Count) + 1);
        using (var writer = new Utf8JsonWriter(bytes, Writing))
            WriteWith(writer, Sent, "seatbid", WriteSeats);
        return bytes.WrittenMemory;
    }

    private static void WriteWith(Utf8JsonWriter writer, Element holder, string list, Action<Utf8JsonWriter> writeItems)
    {
        writer.WriteStartObject();
        foreach (var field in holder.Value.EnumerateObject())
        {
            if (!field.NameEquals(list) || field.Value.ValueKind != JsonValueKind.Array)
            {
                Copy(writer, field);
                continue;
            }

            writer.WriteStartArray(list);
            writeItems(writer);
            writer.WriteEndArray();
        }

        writer.WriteEndObject();
    }

    private static void WriteBid(Utf8JsonWriter writer, BidDraft bid)
    {
        var changes = bid.Changes.ToList();
        writer.WriteStartObject();
        foreach (var field in bid.Sent.Value.EnumerateObject())
        {
            var place = changes.Count - 1;
            while (place >= 0 && !field.NameEquals(changes[place].Name))
                place--;
            if (place < 0)
            {
                Copy(writer, field);
                continue;
            }

            Write(writer, changes[place]);
            changes.RemoveAt(place);
        }

        foreach (var change in changes)
            Write(writer, change);
        writer.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter writer, (string Name, JsonNode Value) change)
    {
        writer.WritePropertyName(change.Name);
        change.Value.WriteTo(writer);
    }

    /// <summary>What the buyer wrote for the gateway is left out, wherever it stands.</summary>
    private static void Copy(Utf8JsonWriter writer, JsonProperty field)
    {
        if (Element.IsNamedIgnoringCase(field, BidDraft.OurField))
            return;
        if (field.Value.ValueKind == JsonValueKind.Object && field.NameEquals("ext"))
        {
            writer.WriteStartObject("ext");
            foreach (var part in field.Value.EnumerateObject())
                Copy(writer, part);
            writer.WriteEndObject();
            return;
        }
        var name = JsonMarshal.GetRawUtf8PropertyName(field);
        var value = JsonMarshal.GetRawUtf8Value(field.Value);
        var relaxed = ArrayPool<byte>.Shared.Rent(value.Length);
        if (value[0] == '"' && !name.Contains((byte)'\\') && JsonEscapes.TryRelax(value, relaxed, out var length))
        {
            writer.WritePropertyName(name);
            writer.WriteRawValue(relaxed.AsSpan(..length), skipInputValidation: true);
        }
        else
        {
            field.WriteTo(writer);
        }

        ArrayPool<byte>.Shared.Return(relaxed);
    }

    private void WriteSeats(Utf8JsonWriter writer)
    {
        for (var seat = 0; seat < seats.Length; seat++)
        {
            var left = Bids.FindAll(bid => bid.SeatNumber == seat && !bid.IsDropped);
            if (left.Count > 0)
                WriteWith(writer, seats[seat], "bid", each => left.ForEach(bid => WriteBid(each, bid)));
        }
    }
}

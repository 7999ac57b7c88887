using System.Text.Json.Nodes;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>One of the buyer's bids, and what is to change in it.</summary>
internal sealed class BidDraft(Element sent, Element seat, int seatNumber)
{
    /// <summary>
    /// The field of a bid's <c>ext</c> that holds the buyer's instructions to the gateway. If <c>ext</c> is not an
    /// object, the field goes in the bid itself.
    /// </summary>
    public const string OurField = "bidorleans";

    public Element Sent => sent;

    /// <summary>The buyer's instructions to the gateway, which are not passed on to the exchange.</summary>
    public Element Instructions { get; } = InstructionsIn(sent);

    public int SeatNumber => seatNumber;

    /// <summary>Whether the bid's seat has <c>group: 1</c>, so that its bids are all or nothing.</summary>
    public bool IsInGroup => seat["group"].IsTrue;

    public bool IsDropped { get; set; }

    /// <summary>Each change replaces the field of that name, or is appended if there is none.</summary>
    public List<(string Name, JsonNode Value)> Changes { get; } = [];

    public void Set(string name, JsonNode value)
    {
        if (IsOurs(name))
            return;
        if (name == "ext" && value is JsonObject extension)
        {
            foreach (var ours in extension.Select(field => field.Key).Where(IsOurs).ToList())
                extension.Remove(ours);
        }
        Changes.Add((name, value));
    }

    /// <summary>The bid's <c>ext</c>, for editing. Null if the buyer's <c>ext</c> is not an object.</summary>
    public JsonObject? Extension()
    {
        if (Changes.Find(change => change.Name == "ext").Value is JsonObject opened)
            return opened;
        var own = sent["ext"];
        if (own is { Exists: true, IsObject: false })
            return null;
        var extension = own.Exists ? JsonObject.Create(own.Value)! : [];
        Set("ext", extension);
        return extension;
    }

    /// <summary>Gives the ticket to a buyer that must report some of the bid's outcomes itself.</summary>
    public void TellBuyer(string ticket)
    {
        var note = new JsonObject { ["ticket"] = ticket };
        if (Extension() is { } extension)
            extension[OurField] = note;
        else
            Changes.Add((OurField, note));
    }

    private static bool IsOurs(string name) => name.Equals(OurField, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// An <c>ext</c> that is a string is passed on unchanged, so it must not hold instructions to the gateway.
    /// </summary>
    private static Element InstructionsIn(Element bid)
    {
        var extension = bid["ext"];
        return extension.Text?.Contains($"\"{OurField}\"", StringComparison.OrdinalIgnoreCase) == true
            ? throw new InvalidInputException(extension.Path, $"is text, so {OurField} must go beside it")
            : extension.IgnoringCase(OurField).Or(bid.IgnoringCase(OurField));
    }
}

"""The children's pages. No name goes in an address, a title or a message, all of which a browser keeps."""
